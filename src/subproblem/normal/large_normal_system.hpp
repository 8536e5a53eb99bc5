#pragma once

#include "linalg/factors/cholesky.hpp"
#include "subproblem/normal/normal_system.hpp"

namespace cordon {

// For a sparse or large matrix, by Cholesky factors alone. A held variable is decoupled, so that one analysis
// serves every face. Dense rows come in by the Sherman-Morrison-Woodbury formula.
class LargeNormalSystem final : public NormalSystem {
 public:
  explicit LargeNormalSystem(const GaussNewtonHessian& hessian) : hessian_(hessian) {}

  void restrict_to(View free) override;
  void gather(View whole, Span part) const override { multiply_entries(part, whole, free_); }
  void scatter(View part, Span whole) const override { multiply_entries(whole, part, free_); }

  Index size() const override { return hessian_.size(); }
  void apply(View v, Span out) const override;
  bool factor(double shift) override;
  void solve(Span b) const override;
  SpectrumBounds spectrum_bounds() override;
  double solves_per_factorization() const override { return cholesky_.solves_per_factorization(); }

 private:
  bool is_held(Index j) const { return !free_.empty() && free_[j] == 0; }
  bool factor_dense_rows();

  const GaussNewtonHessian& hessian_;
  View free_;
  const SymmetricMatrix* matrix_ = nullptr;  // A
  SymmetricMatrix face_matrix_;
  double largest_diagonal_ = 0;
  double shift_ = 0;  // with the floor that keeps a singular matrix definite
  Cholesky cholesky_;

  DenseMatrix face_rows_;    // U
  DenseMatrix solved_rows_;  // inverse(A) U
  DenseMatrix capacitance_;
  DenseCholesky capacitance_factor_;
  mutable Vector coefficients_;
  mutable Vector right_side_;
  mutable Vector residual_;
};

}  // namespace cordon
