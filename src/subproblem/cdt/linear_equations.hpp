#pragma once

#include "linalg/factors/pseudo_inverse.hpp"
#include "subproblem/exact_step.hpp"

namespace cordon {

// The equations c + A d = 0, of any rank, and the steps in the range of A' and in the null space of A from
// which methods for equality constraints build theirs (Sun and Yuan 2006, section 13.4).
class LinearEquations {
 public:
  // Both must stay as they are until the next call.
  void pose(const DenseMatrix& a, View c);

  const DenseMatrix& matrix() const { return *a_; }
  View constants() const { return c_; }
  const PseudoInverse& inverse() const { return inverse_; }

  double residual_norm(View step);
  // The shortest step that minimizes |c + A d| within the radius, which may be infinite.
  Step minimize_residual(double radius, Span step);
  // Adds to a step in the range of A' the one in the null space that minimizes the model within the radius,
  // and returns the multiplier of that radius: (13.4.13).
  double add_tangential_step(const QuadraticModel& model, double radius, Span step);

 private:
  const DenseMatrix* a_ = nullptr;
  View c_;
  PseudoInverse inverse_;
  SymmetricMatrix reduced_hessian_;
  ExactStep exact_{kFullAccuracy};
  Vector curvatures_;
  Vector reduced_gradient_;
  Vector reduced_step_;
  Vector work_;
};

// Q'BQ. `work` has the size of a column of Q.
void project(const SymmetricOperator& b, const DenseMatrix& q, DenseMatrix& out, Span work);

}  // namespace cordon
