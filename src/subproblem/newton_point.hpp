#pragma once

#include "linalg/factors/cholesky.hpp"
#include "subproblem/krylov_step.hpp"
#include "subproblem/scaled_subproblem.hpp"

namespace cordon {

// The minimizer of a model without a region, after a shift that makes it convex.
class NewtonPoint {
 public:
  // Writes -inverse(B + shift I) g for a shift of at least the given one, raised if it has to be to within
  // twice the least that is positive definite. An operator is solved by conjugate gradients.
  // Returns the shift.
  double find(const QuadraticModel& model, double shift, Span out);
  // An estimate from above, exact for a small model.
  double least_eigenvalue(const SymmetricOperator& hessian);

 private:
  double by_factors(const SymmetricMatrix& matrix, View gradient, double shift, Span out);

  Cholesky cholesky_;
  ScaledSubproblem conjugate_gradients_{
      std::make_unique<KrylovStep>(KrylovStep::AtBoundary::stop, kStepAccuracy)};
  LanczosProcess process_;
  Vector work_;
};

}  // namespace cordon
