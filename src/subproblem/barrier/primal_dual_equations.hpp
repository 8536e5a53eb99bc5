#pragma once

#include <optional>

#include "subproblem/barrier/inertia_correction.hpp"

namespace cordon {

// Newton's steps for the optimality conditions of a barrier problem, from one factorization. This is the
// iteration of every primal-dual method here; they differ in their mu, and in how far they trust the step.
class PrimalDualEquations {
 public:
  PrimalDualEquations(Barrier& barrier, SlackSystem& system);

  // Mehrotra's (1992) start for linear rows, in two halves, since the gradient depends on the first. That
  // moves w to the nearest point of the rows and then inside its limits, given its residual. The second sets
  // the multipliers, and returns those of the rows.
  bool start_primal(Span w, View residual);
  View start_dual(View cost_gradient);

  // Factors the equations at the barrier's point. `gradient` is the Lagrangian's, without the barrier; it and
  // the residual must stay as they are while steps are taken. The curvature of `terms` is supplied here.
  bool pose(View gradient, View residual, SlackSystem::Terms terms, double dependent_row_regularization);
  // The same, but false where the Hessian would need a shift.
  bool pose_if_convex(View gradient, View residual, SlackSystem::Terms terms);
  // What earlier systems needed says nothing after a jump.
  void forget_corrections() { inertia_ = {}; }
  // A dual regularization that keeps dependent rows from changing the multipliers by more than their size
  // over `share`. It vanishes with the residual, so Newton's rate is kept, as in stabilized SQP (Wright
  // 1998).
  static double stabilizing_regularization(double share, View residual, View multipliers) {
    return share * max_norm(residual) / std::max(1.0, max_norm(multipliers));
  }
  // That the Hessian needed.
  double shift() const { return inertia_.shift(); }

  // The whole iteration of a convex quadratic program. Returns the lengths of step() to take, or nothing if
  // it fails.
  std::optional<StepLengths> iterate_convex(View gradient, View residual, View multipliers, double least_mu);

  // Each of these finds step(), and is false if that is not finite.
  bool aim_at(double mu);
  // Mehrotra's (1992) predictor and corrector, with the centrality correctors of Gondzio (1996). Returns the
  // mu that it chose within the limits, or NaN.
  double predict_and_correct(double least_mu, double largest_mu);
  const PrimalDualStep& step() const { return step_; }
  // The same step for other residuals.
  bool solve_for(View residual, PrimalDualStep& step) { return solve(residual, step, accuracy()); }
  // Of the barrier function, along the step.
  double barrier_slope(double mu) const;

 private:
  void take_in(View gradient, View residual, SlackSystem::Terms& terms);
  void set_targets(double mu);
  double accuracy() const;
  bool solve(View residual, PrimalDualStep& step, double accuracy);
  void restore_centrality(double mu);

  Barrier& barrier_;
  SlackSystem& system_;
  InertiaCorrection inertia_;
  // Such a program does without the barrier's linear term, which stalls mu where gaps are wide.
  bool is_convex_program_ = false;
  double mu_ = 0;
  View gradient_;
  View residual_;
  Vector targets_;  // of each side's product of gap and multiplier
  Vector other_targets_;

  Vector curvature_;
  Vector work_;
  PrimalDualStep step_;
  PrimalDualStep other_step_;
};

}  // namespace cordon
