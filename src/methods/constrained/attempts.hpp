#pragma once

#include "methods/constrained/local_problem.hpp"

namespace cordon {

struct SqpSettings {
  std::optional<LagrangianKind> curvature;  // by the derivatives that are given, if absent
  double first_radius = 0;                  // zero takes the default
};

// The curvature that the settings ask for, or else the best that the problem gives for nothing.
LocalSettings local_settings(const Problem& problem, const SqpSettings& settings);

// Runs the funnel SQP, and where that ends without a solution tries again by other means. `other_method`,
// unless it is null, gets a turn from the original start. The iterate is left at the best ending.
void minimize_by_sqp(Context& context, const SqpSettings& settings,
                     const std::function<void()>& other_method);

}  // namespace cordon
