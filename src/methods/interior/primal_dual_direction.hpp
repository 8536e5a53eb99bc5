#pragma once

#include "methods/interior/barrier_schedule.hpp"
#include "subproblem/barrier/primal_dual_equations.hpp"

namespace cordon {

// Newton's direction for the primal-dual equations of the barrier problem. It sets mu, if that is free.
class PrimalDualDirection {
 public:
  PrimalDualDirection(BarrierProblem& problem, BarrierSchedule& schedule);

  // False if there is no accurate one.
  bool find();
  // Holds a free mu, and finds Newton's own direction for it from the same factors.
  bool hold_mu();
  // Whether the model was convex along the rows, and undamped.
  bool is_convex() const { return is_convex_; }
  void restart() {
    equations_.forget_corrections();
    damping_ = 0;
  }
  // After a search that took this share of the longest step.
  void adapt_damping(double share, double slope);
  const PrimalDualStep& step() const { return equations_.step(); }
  // Of the barrier cost, along the step.
  double slope();
  // The longest fractions of a step that keep a safe distance from the limits.
  StepLengths longest(const PrimalDualStep& step) const;
  // The direction for other residuals, from the same factors.
  bool solve_for(View residual, PrimalDualStep& step) { return equations_.solve_for(residual, step); }

  // Whether a step that had to be cut to this share would have moved the multipliers wildly. Nearly dependent
  // rows do that, so the next directions soften them.
  bool distrusts_multipliers(const PrimalDualStep& step, double share);

 private:
  double stabilizing_regularization() const;

  BarrierProblem& problem_;
  Barrier& barrier_;
  BarrierSchedule& schedule_;
  PrimalDualEquations equations_;
  bool is_convex_ = true;
  double damping_ = 0;
  double distrust_ = 0;
};

}  // namespace cordon
