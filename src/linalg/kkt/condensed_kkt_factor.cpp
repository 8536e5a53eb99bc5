// Eliminating every row of A leaves H + A' inverse(D) A, which is positive definite just when K has the right
// inertia. So CHOLMOD's supernodal Cholesky, which runs on level-3 BLAS, both factors K and tests it. The
// price is a floor on D, and a shift of H above the rounding that this floor magnifies.
#include "linalg/kkt/kkt_factor.hpp"
#include "linalg/sparse_cholesky.hpp"

namespace cordon {
namespace {

// The rows of A as columns, with the slot of each entry in K.
struct RowsOfKkt {
  RowsOfKkt(const SymmetricMatrix& matrix, Index variables) {
    Coordinates entries;
    Indices origins;
    matrix.for_each([&](Index i, Index j, Index slot) {
      if (i < variables || j >= variables) return;
      entries.add(j, i - variables);
      origins.push_back(slot);
    });
    Indices places;
    pattern = compress(variables, matrix.size() - variables, entries, places);
    slots.resize(origins.size());
    for (Index k = 0; k < entries.size(); ++k) slots[places[k]] = origins[k];
  }

  double pair_count() const {
    double pairs = 0;
    for (Index i = 0; i < pattern.cols; ++i) pairs += square(std::ssize(pattern.column(i))) / 2;
    return pairs;
  }

  SparsePattern pattern;
  Indices slots;
};

class CondensedKktFactor final : public KktFactor {
 public:
  CondensedKktFactor(const SymmetricMatrix& matrix, RowsOfKkt rows)
      : variables_(rows.pattern.rows),
        row_slots_(std::move(rows.slots)),
        rows_(std::move(rows.pattern)),
        weights_(rows_.cols(), 1),
        work_(rows_.cols()),
        condensed_(make_condensed(matrix)),
        cholesky_(condensed_.sparse().pattern()) {}

  KktInertia factor(const SymmetricMatrix& matrix, Index /*wanted_negative*/) override {
    constexpr double kLeastRowDiagonal = 1e-7;
    constexpr double kShift = 1e-8;
    for (Index k = 0; k < std::ssize(row_slots_); ++k) rows_.values()[k] = matrix.values()[row_slots_[k]];
    for (Index i = 0; i < rows_.cols(); ++i) {
      const double diagonal = matrix.diagonal(variables_ + i);
      weights_[i] = -1 / (diagonal > 0 ? diagonal : std::min(diagonal, -kLeastRowDiagonal));
    }
    const Span values = condensed_.values();
    fill(values, 0);
    const Index* slot = slots_.data();
    for_each_term(matrix, [&](Index, Index, double value) { values[*slot++] += value; });
    return cholesky_.factor(values, kShift) ? KktInertia::right : KktInertia::nonconvex;
  }

  void solve(Span b) override {
    const Span x = b.first(variables_);
    const Span y = b.subspan(variables_);
    for (Index i = 0; i < rows_.cols(); ++i) work_[i] = weights_[i] * y[i];
    add_product(rows_, work_, x);
    cholesky_.solve(x);
    multiply_transposed(rows_, x, work_);
    for (Index i = 0; i < rows_.cols(); ++i) y[i] = weights_[i] * (work_[i] - y[i]);
  }

  double flops() const override { return cholesky_.flops(); }

 private:
  // Calls visit(row, col, value) for the terms of the condensed matrix, always in the same order.
  template <class Visit>
  void for_each_term(const SymmetricMatrix& matrix, Visit visit) const {
    matrix.for_each([&](Index i, Index j, Index slot) {
      if (i < variables_) visit(i, j, matrix.values()[slot]);
    });
    const SparsePattern& pattern = rows_.pattern();
    const View values = rows_.values();
    for (Index i = 0; i < pattern.cols; ++i) {
      for (Index a = pattern.starts[i]; a < pattern.starts[i + 1]; ++a) {
        for (Index b = a; b < pattern.starts[i + 1]; ++b)
          visit(pattern.row_of[b], pattern.row_of[a], weights_[i] * values[a] * values[b]);
      }
    }
  }

  SymmetricMatrix make_condensed(const SymmetricMatrix& matrix) {
    Coordinates entries;
    for_each_term(matrix, [&](Index i, Index j, double) { entries.add(i, j); });
    return {variables_, std::move(entries), slots_};
  }

  Index variables_;
  Indices row_slots_;
  SparseMatrix rows_;  // A'
  Vector weights_;
  Vector work_;
  Indices slots_;  // of the terms, in the condensed matrix
  SymmetricMatrix condensed_;
  SparseCholesky cholesky_;
};

}  // namespace

std::unique_ptr<KktFactor> make_condensed_kkt_factor(const SymmetricMatrix& matrix, Index variables,
                                                     double most_terms) {
  RowsOfKkt rows(matrix, variables);
  if (rows.pair_count() > most_terms) return nullptr;
  return std::make_unique<CondensedKktFactor>(matrix, std::move(rows));
}

}  // namespace cordon
