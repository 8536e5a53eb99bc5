// The steering rules of Byrd, Nocedal and Waltz (2008) for the weight of an exact penalty.
#pragma once

#include "linalg/vector.hpp"

namespace cordon {

// What the model predicts for a step.
struct PenalizedStep {
  double violation;
  double decrease;  // of the merit
};

struct PresentViolation {
  double size;
  double negligible;
};

// Raises the penalty until the step meets the linearized rows, or if none can, gains a share of the most that
// any could; and until the model keeps a share of that gain. least_violation() is that of any step in the
// region, and solve() finds the step for the present penalty.
template <class Least, class Solve>
void steer_penalty(PresentViolation present, PenalizedStep step, double& penalty, Least least_violation,
                   Solve solve) {
  constexpr double kFairShare = 0.1;  // theirs
  constexpr double kGrowth = 5;
  constexpr double kLargestPenalty = 1 / kEpsilon;  // under which a scaled cost no longer counts
  double wanted = present.negligible;
  if (step.violation > wanted) {
    const double least = least_violation();
    if (least > wanted) wanted += std::lerp(present.size, std::min(least, present.size), kFairShare);
  }
  const auto is_fair = [&] {
    const double gain = present.size - step.violation - present.negligible;
    return step.violation <= wanted && (gain <= 0 || step.decrease >= kFairShare * penalty * gain);
  };
  while (!is_fair() && penalty < kLargestPenalty) {
    penalty *= kGrowth;
    step = solve();
  }
}

}  // namespace cordon
