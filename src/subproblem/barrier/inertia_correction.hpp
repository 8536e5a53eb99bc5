#pragma once

#include "subproblem/barrier/slack_system.hpp"

namespace cordon {

// Shifts the Hessian until the model is convex along the constraints, and softens rows that are dependent.
// Wächter and Biegler (2006), Algorithm IC. It remembers what the last system needed.
class InertiaCorrection {
 public:
  // Factors the system, with no less than the shift and the dual regularization of `terms`. Dependent rows
  // get `dual_regularization`. False if no shift gives the right inertia.
  bool factor(SlackSystem& system, SlackSystem::Terms terms, double dual_regularization);

  // That the last system got.
  double shift() const { return shift_; }

 private:
  double raised(double shift) const;

  double shift_ = 0;
  double last_needed_shift_ = 0;
  Index shifted_streak_ = 0;
  Index dependent_streak_ = 0;
};

}  // namespace cordon
