// A primal-dual interior method for any smooth cost under any constraints. It takes Newton steps with a
// filter line search (Wächter and Biegler 2006).
#pragma once

#include "methods/smooth/trust_region.hpp"
#include "problem/linear_solver.hpp"

namespace cordon {

struct InteriorSettings {
  CurvatureKind curvature = CurvatureKind::automatic;  // or exact, bfgs, sr1, lbfgs or lsr1
  Index memory = 10;
  double first_barrier = 0;                     // zero takes it from the problem
  const LinearSolver* linear_solver = nullptr;  // the user's, if any
};

// Starts from the context's iterate, and from the problem's warm start if it has one. The Jacobians must be
// matrices, not products.
void minimize_by_interior_point(Context& context, const InteriorSettings& settings = {});

}  // namespace cordon
