// Eliminating every row of A leaves H + A' inverse(D) A, which is positive definite just when K has the right
// inertia. So CHOLMOD's supernodal Cholesky, which runs on level-3 BLAS, both factors K and tests it. The
// price is a floor on D, and a shift of H above the rounding that this floor magnifies.
#include <optional>

#include "linalg/factors/dense_cholesky.hpp"
#include "linalg/factors/sparse_cholesky.hpp"
#include "linalg/kkt/kkt_factor.hpp"
#include "linalg/normal_matrix.hpp"

namespace cordon {
namespace {

// H and A as matrices of their own. A variable's column of K is its column of H, and then that of A.
struct KktBlocks {
  KktBlocks(const SymmetricMatrix& matrix, Index variables) {
    Coordinates curved;
    SparsePattern pattern{.rows = matrix.size() - variables, .cols = variables};
    for (Index j = 0; j < variables; ++j) {
      for (const Index i : matrix.sparse().pattern().column(j)) {
        if (i < variables) curved.add(i, j);
        if (i >= variables) pattern.row_of.push_back(i - variables);
      }
      pattern.starts.push_back(pattern.size());
    }
    Indices slots;
    hessian = SymmetricMatrix(variables, std::move(curved), slots);
    rows = Matrix(SparseMatrix(std::move(pattern)));
  }

  void load(const SymmetricMatrix& matrix) {
    const Index variables = hessian.size();
    const View values = matrix.values();
    double* next_in_hessian = hessian.values().data();
    double* next_in_rows = rows.values().data();
    matrix.for_each([&](Index i, Index j, Index slot) {
      if (j < variables) *(i < variables ? next_in_hessian : next_in_rows)++ = values[slot];
    });
  }

  // Of A'A.
  double term_count() const {
    Vector lengths(rows.rows());
    for (const Index i : rows.sparse().pattern().row_of) ++lengths[i];
    return dot(lengths, lengths) / 2;
  }

  SymmetricMatrix hessian;
  Matrix rows;
};

class CondensedKktFactor final : public KktFactor {
 public:
  CondensedKktFactor(KktBlocks blocks, NormalMatrix condensed)
      : blocks_(std::move(blocks)),
        condensed_(std::move(condensed)),
        weights_(blocks_.rows.rows()),
        work_(weights_.size()) {
    if (!condensed_.matrix().is_dense()) sparse_.emplace(condensed_.matrix().sparse().pattern());
  }

  KktInertia factor(const SymmetricMatrix& matrix, Index /*wanted_negative*/) override {
    constexpr double kLeastRowDiagonal = 1e-7;
    constexpr double kShift = 1e-8;
    for (Index i = 0; i < std::ssize(weights_); ++i) {
      const double diagonal = matrix.diagonal(variables() + i);
      weights_[i] = -1 / (diagonal > 0 ? diagonal : std::min(diagonal, -kLeastRowDiagonal));
    }
    blocks_.load(matrix);
    condensed_.assign(blocks_.rows, weights_);
    condensed_.add(blocks_.hessian);
    const SymmetricMatrix& sum = condensed_.matrix();
    const bool is_definite =
        sparse_ ? sparse_->factor(sum.values(), kShift) : dense_.factor(sum.dense(), kShift);
    return is_definite ? KktInertia::right : KktInertia::nonconvex;
  }

  void solve(Span b) override {
    const Span x = b.first(variables());
    const Span y = b.subspan(variables());
    const View values = blocks_.rows.values();
    blocks_.rows.for_each([&](Index i, Index j, Index slot) { x[j] += values[slot] * (weights_[i] * y[i]); });
    sparse_ ? sparse_->solve(x) : dense_.solve(x);
    blocks_.rows.apply(x, work_);
    for (Index i = 0; i < std::ssize(y); ++i) y[i] = weights_[i] * (work_[i] - y[i]);
  }

  double flops() const override { return sparse_ ? sparse_->flops() : std::pow(variables(), 3) / 3; }

 private:
  Index variables() const { return blocks_.hessian.size(); }

  KktBlocks blocks_;
  NormalMatrix condensed_;
  Vector weights_;
  Vector work_;
  std::optional<SparseCholesky> sparse_;
  DenseCholesky dense_;
};

}  // namespace

std::unique_ptr<KktFactor> make_condensed_kkt_factor(const SymmetricMatrix& matrix, Index variables,
                                                     double most_terms) {
  KktBlocks blocks(matrix, variables);
  if (blocks.term_count() > most_terms) return nullptr;
  NormalMatrix condensed(blocks.rows, &blocks.hessian);
  if (condensed.dense_rows().cols() > 0) return nullptr;
  return std::make_unique<CondensedKktFactor>(std::move(blocks), std::move(condensed));
}

}  // namespace cordon
