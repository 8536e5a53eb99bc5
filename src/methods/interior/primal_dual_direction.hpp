#pragma once

#include "methods/interior/barrier_schedule.hpp"
#include "subproblem/barrier/inertia_correction.hpp"

namespace cordon {

// Newton's direction for the primal-dual equations of the barrier problem. It sets mu, if that is free.
class PrimalDualDirection {
 public:
  PrimalDualDirection(BarrierProblem& problem, BarrierSchedule& schedule);

  // False if there is no accurate one.
  bool find();
  const PrimalDualStep& step() const { return step_; }
  // Of the barrier cost, along the step.
  double slope();
  // The longest fractions of a step that keep a safe distance from the limits.
  StepLengths longest(const PrimalDualStep& step) const;
  // The direction for other residuals, from the same factors.
  bool solve_for(View residual, PrimalDualStep& step);

  // Whether a step that had to be cut to this share would have moved the multipliers wildly. Nearly dependent
  // rows do that, so the next directions soften them.
  bool distrusts_multipliers(const PrimalDualStep& step, double share);

 private:
  double stabilizing_regularization() const;
  void assemble_gradient();
  void set_target(double mu);
  void predict_and_correct();

  BarrierProblem& problem_;
  Barrier& barrier_;
  BarrierSchedule& schedule_;
  InertiaCorrection inertia_;
  double distrust_ = 0;
  PrimalDualStep step_;
  PrimalDualStep other_step_;
  Vector targets_;
  Vector curvature_;
  Vector gradient_;  // of the Lagrangian, with the barrier for the targets
  Vector work_;
};

}  // namespace cordon
