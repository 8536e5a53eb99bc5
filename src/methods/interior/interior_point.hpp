// A primal-dual interior method for any smooth cost under any constraints. It takes Newton steps with a
// filter line search (Wächter and Biegler 2006), and where those fail, trust-region steps of Byrd and
// Omojokun, as Waltz, Morales, Nocedal and Orban (2006) do.
#pragma once

#include "methods/context.hpp"

namespace cordon {

enum class InteriorCurvature {
  automatic,
  exact,  // the user's second derivatives, or differences of gradients
  bfgs,
  sr1,
  limited_bfgs,
  limited_sr1,
};

struct InteriorSettings {
  InteriorCurvature curvature = InteriorCurvature::automatic;
  Index memory = 10;
  double first_barrier = 0;  // zero takes it from the problem
};

// Starts from the context's iterate, and from the problem's warm start if it has one. The Jacobians must be
// matrices, not products.
void minimize_by_interior_point(Context& context, const InteriorSettings& settings = {});

}  // namespace cordon
