#pragma once

#include "linalg/factors/cholesky.hpp"
#include "linalg/linear_cg.hpp"
#include "subproblem/normal/normal_system.hpp"
#include "subproblem/subproblem.hpp"

namespace cordon {

// For a sparse or large matrix, by Cholesky factors alone. Dense rows come in by the
// Sherman-Morrison-Woodbury formula.
class LargeNormalSystem final : public DecoupledNormalSystem {
 public:
  explicit LargeNormalSystem(const GaussNewtonHessian& hessian) : DecoupledNormalSystem(hessian) {}

  void restrict_to(View free) override;
  bool factor(double shift) override;
  void solve(Span b) const override;
  SpectrumBounds spectrum_bounds() override;
  double solves_per_factorization() const override { return cholesky_.solves_per_factorization(); }

  // Takes the step of the present factor, for this gradient and no shift. Where the floor of the shift has
  // held it back, lengthens it within the radius.
  void undo_floor(View gradient, double radius, Span step, Step& result);

 private:
  bool factor_dense_rows();

  const SymmetricMatrix* matrix_ = nullptr;  // A
  SymmetricMatrix face_matrix_;
  double largest_diagonal_ = 0;
  double shift_ = 0;  // with the floor that keeps a singular matrix definite
  Cholesky cholesky_;

  DenseMatrix face_rows_;    // U
  DenseMatrix solved_rows_;  // inverse(A) U
  DenseMatrix capacitance_;
  DenseCholesky capacitance_factor_;
  LinearCg cg_;
  Vector longer_step_;
  mutable Vector coefficients_;
  mutable Vector right_side_;
  mutable Vector residual_;
};

}  // namespace cordon
