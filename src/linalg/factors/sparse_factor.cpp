#include "linalg/factors/sparse_factor.hpp"

#include <array>
#include <numeric>

#include "linalg/factors/cholmod_session.hpp"
#include "linalg/factors/serial_openmp.hpp"

namespace cordon {
namespace {

// cholmod_factorize permutes its input into a new matrix on every call, and cholmod_solve allocates. Keeping
// the permuted matrix here, and calling the numerical routines directly, avoids both.
template <class Int>
class CholmodFactor final : public SparseFactor {
 public:
  CholmodFactor(const SparsePattern& lower, std::span<const Index> order) : work_(lower.cols) {
    session_->grow2 = 0;  // the factor is never updated, so its columns need no slack

    factor_ = session_.analyse(lower, order);
    flops_ = session_->fl;
    entries_ = session_->lnz;

    permute(lower);
    supernode_work_.resize(std::max<std::size_t>(1, factor_->maxesize));
  }

  Index size() const override { return std::ssize(work_); }
  bool is_supernodal() const override { return factor_->is_super != 0; }
  double flops() const override { return flops_; }
  double entries() const override { return entries_; }

  void load(View values, double shift) override {
    shift_[0] = shift;
    for (std::size_t k = 0; k < origins_.size(); ++k) matrix_.values[k] = values[origins_[k]];
    // CHOLMOD empties an old factor by itself only when it is asked for all the rows at once.
    if (factor_->nz != nullptr) std::fill_n(static_cast<Int*>(factor_->nz), size(), 1);
  }

  bool factor_supernodal() override {
    cholmod_sparse matrix = matrix_.view();
    const SerialOpenMp serial;
    session_.call(cholmod_super_numeric, cholmod_l_super_numeric, &matrix, nullptr, shift_.data(),
                  factor_.get());
    return factor_->minor == factor_->n && has_positive_supernodes();
  }

  void factor_rows(Index first, Span pivots) override {
    cholmod_sparse matrix = matrix_.view();
    factor_->minor = size();  // forgets the zero pivot of an earlier matrix
    session_.call(cholmod_rowfac, cholmod_l_rowfac, &matrix, nullptr, shift_.data(), first,
                  first + std::ssize(pivots), factor_.get());
    for (Index k = 0; k < std::ssize(pivots); ++k) pivots[k] = values()[indices(factor_->p)[first + k]];
  }

  void solve(Span b) override {
    const Int* order = indices(factor_->Perm);
    for (std::size_t k = 0; k < work_.size(); ++k) work_[k] = b[order[k]];
    is_supernodal() ? solve_supernodal(work_) : solve_simplicial(work_);
    for (std::size_t k = 0; k < work_.size(); ++k) b[order[k]] = work_[k];
  }

 private:
  static const Int* indices(const void* array) { return static_cast<const Int*>(array); }
  const double* values() const { return static_cast<const double*>(factor_->x); }

  // Supernodes read the lower triangle, and rows the upper one. Neither needs its columns sorted.
  void permute(const SparsePattern& lower) {
    std::vector<Int> position(lower.cols);
    for (Index k = 0; k < lower.cols; ++k) position[indices(factor_->Perm)[k]] = static_cast<Int>(k);
    const bool is_lower = is_supernodal();
    const auto for_each_entry = [&](auto visit) {
      for (Index j = 0; j < lower.cols; ++j) {
        for (Index k = lower.starts[j]; k < lower.starts[j + 1]; ++k) {
          const auto [low, high] = std::minmax(position[lower.row_of[k]], position[j]);
          is_lower ? visit(high, low, k) : visit(low, high, k);
        }
      }
    };
    std::vector<Int>& starts = matrix_.starts;
    starts.resize(lower.cols + 1);
    matrix_.rows.resize(lower.size());
    for_each_entry([&](Int, Int col, Index) { ++starts[col]; });
    std::partial_sum(starts.begin(), starts.end(), starts.begin());
    origins_.resize(lower.size());

    for_each_entry([&](Int row, Int col, Index origin) {
      const Int slot = --starts[col];
      matrix_.rows[slot] = row;
      origins_[slot] = static_cast<Int>(origin);
    });
    matrix_.values.resize(lower.size());
    matrix_.triangle = is_lower ? Triangle::lower : Triangle::upper;
  }

  // OpenBLAS lets a NaN pivot pass; it then reaches the last one of its supernode.
  bool has_positive_supernodes() const {
    const Int* first_columns = indices(factor_->super);
    const Int* first_rows = indices(factor_->pi);
    for (std::size_t s = 0; s < factor_->nsuper; ++s) {
      const Index last = first_columns[s + 1] - first_columns[s] - 1;
      const Index height = first_rows[s + 1] - first_rows[s];
      if (!(values()[indices(factor_->px)[s] + last * (height + 1)] > 0)) return false;
    }
    return true;
  }

  // The simplicial factor holds D in place of L's unit diagonal.
  void solve_simplicial(Span x) const {
    const Int* starts = indices(factor_->p);
    const Int* counts = indices(factor_->nz);
    const Int* rows = indices(factor_->i);
    const double* entries = values();
    const Index n = size();
    for (Index j = 0; j < n; ++j) {
      const double entry = x[j];
      x[j] = entry / entries[starts[j]];
      for (Index k = starts[j] + 1, end = starts[j] + counts[j]; k < end; ++k)
        x[rows[k]] -= entries[k] * entry;
    }
    for (Index j = n - 1; j >= 0; --j) {
      double entry = x[j];
      for (Index k = starts[j] + counts[j] - 1; k > starts[j]; --k) entry -= entries[k] * x[rows[k]];
      x[j] = entry;
    }
  }

  void solve_supernodal(Span x) {
    cholmod_dense column = cholmod_view(x);
    cholmod_dense scratch = cholmod_view(supernode_work_);
    session_.call(cholmod_super_lsolve, cholmod_l_super_lsolve, factor_.get(), &column, &scratch);
    session_.call(cholmod_super_ltsolve, cholmod_l_super_ltsolve, factor_.get(), &column, &scratch);
  }

  CholmodSession<Int> session_;
  CholmodFactorPointer<Int> factor_;
  double flops_ = 0;
  double entries_ = 0;
  CholmodTriangle<Int> matrix_;  // permuted
  std::vector<Int> origins_;     // of its entries in the original matrix

  std::array<double, 2> shift_{};  // a complex number
  Vector work_;
  Vector supernode_work_;
};

}  // namespace

std::unique_ptr<SparseFactor> analyse(const SparsePattern& lower, std::span<const Index> order) {
  return with_fitting_indices(lower, [&]<class Int>(Int) -> std::unique_ptr<SparseFactor> {
    return std::make_unique<CholmodFactor<Int>>(lower, order);
  });
}

}  // namespace cordon
