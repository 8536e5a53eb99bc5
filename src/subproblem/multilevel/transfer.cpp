#include "subproblem/multilevel/transfer.hpp"

namespace cordon {
namespace {

// A sparse sum of columns (Gilbert, Moler and Schreiber 1992).
class ColumnSum {
 public:
  explicit ColumnSum(Index size) : sums_(size), rounds_(size) {}

  void add(Index i, double value) {
    if (std::exchange(rounds_[i], round_) != round_) touched_.push_back(i);
    sums_[i] += value;
  }
  // Calls visit(i, sum) for each entry, and starts afresh.
  template <class Visit>
  void drain(Visit visit) {
    for (const Index i : touched_) visit(i, std::exchange(sums_[i], 0));
    touched_.clear();
    ++round_;
  }

 private:
  Vector sums_;
  Indices rounds_;  // in which each was last touched
  Indices touched_;
  Index round_ = 1;
};

}  // namespace

Transfer::Transfer(const SparseMatrix& prolongation, View units)
    : whole_(prolongation), row_sums_(prolongation.rows()), is_kept_(prolongation.rows(), true) {
  const SparsePattern& pattern = whole_.pattern();
  by_rows_ = transpose(pattern, origins_);
  for (Index k = 0; k < pattern.size(); ++k) {
    if (!units.empty()) whole_.values()[k] /= units[pattern.row_of[k]];
    row_sums_[pattern.row_of[k]] += std::abs(whole_.values()[k]);
  }
  matrix_ = whole_;
}

Index Transfer::truncate(const Level& fine) {
  Index changes = 0;
  for (Index i = 0; i < fine.size(); ++i) {
    if (is_kept_[i] == fine.is_free(i)) continue;
    is_kept_[i] = fine.is_free(i);
    ++changes;
    for (Index k = by_rows_.starts[i]; k < by_rows_.starts[i + 1]; ++k)
      matrix_.values()[origins_[k]] = is_kept_[i] ? whole_.values()[origins_[k]] : 0;
  }
  return changes;
}

void Transfer::restrict_matrix(const Level& fine, Level& coarse) {
  const SparsePattern& pattern = matrix_.pattern();
  const View entries = matrix_.values();
  ColumnSum image(fine.size());
  ColumnSum column(pattern.cols);
  coarse.starts.assign(1, 0);
  coarse.rows.clear();
  coarse.values.clear();
  coarse.diagonal.assign(pattern.cols, 0);
  for (Index j = 0; j < pattern.cols; ++j) {
    for (Index k = pattern.starts[j]; k < pattern.starts[j + 1]; ++k) {
      const Index i = pattern.row_of[k];
      if (entries[k] == 0) continue;
      for (Index slot = fine.starts[i]; slot < fine.starts[i + 1]; ++slot)
        image.add(fine.rows[slot], entries[k] * fine.values[slot]);
    }
    image.drain([&](Index i, double value) {
      for (Index k = by_rows_.starts[i]; k < by_rows_.starts[i + 1]; ++k)
        column.add(by_rows_.row_of[k], entries[origins_[k]] * value);
    });
    column.drain([&](Index i, double value) {
      coarse.rows.push_back(i);
      coarse.values.push_back(value);
      if (i == j) coarse.diagonal[j] = value;
    });
    coarse.starts.push_back(std::ssize(coarse.rows));
  }
}

void Transfer::restrict_state(const Level& fine, Level& coarse) const {
  const SparsePattern& pattern = matrix_.pattern();
  for (Vector* vector : {&coarse.step, &coarse.gradient, &coarse.lower, &coarse.upper})
    vector->assign(pattern.cols, 0);
  for (Index j = 0; j < pattern.cols; ++j) {
    double down = kInfinity;
    double up = kInfinity;
    for (Index k = pattern.starts[j]; k < pattern.starts[j + 1]; ++k) {
      const Index i = pattern.row_of[k];
      const double entry = matrix_.values()[k];
      if (entry == 0) continue;
      const double below = (fine.step[i] - fine.lower[i]) / row_sums_[i];
      const double above = (fine.upper[i] - fine.step[i]) / row_sums_[i];
      down = std::min(down, entry > 0 ? below : above);
      up = std::min(up, entry > 0 ? above : below);
      coarse.gradient[j] += entry * fine.gradient[i];
    }
    if (down < kInfinity && up < kInfinity) coarse.lower[j] = -down, coarse.upper[j] = up;
  }
}

void Transfer::prolong(View coarse_step, Vector& out) const {
  out.assign(matrix_.rows(), 0);
  add_product(matrix_, coarse_step, out);
}

}  // namespace cordon
