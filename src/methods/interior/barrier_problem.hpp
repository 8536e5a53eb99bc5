#pragma once

#include "methods/interior/interior_point.hpp"
#include "methods/interior/row_shifts.hpp"
#include "methods/shared/lagrangian_hessian.hpp"
#include "subproblem/barrier/primal_dual_equations.hpp"

namespace cordon {

// What steps are judged by.
struct Merits {
  double cost = kNaN;           // NaN where there is no value
  double barrier = 0;           // for mu = 1
  double infeasibility = kNaN;  // the sum of the residuals' sizes

  bool has_value() const { return !std::isnan(cost); }
  double barrier_cost(double mu) const { return cost + mu * barrier; }
};

// The limits of the variables, and then those of the rows.
Barrier barrier_on_variables_and_slacks(const Context& context);

// Evaluates the iterate's derivatives. If they are undefined, as they often are on a bound, it tries inside
// the bounds before it throws.
void require_derivatives_inside(Context& context);

// The problem as the interior method sees it, with slacks, and the method's place in it:
//
//   minimize cost(x) + mu * barrier(w)  subject to  residual(w) = c(x) - s = 0,  where w = (x, s).
//
// It keeps the context's iterate in step, multipliers included.
class BarrierProblem {
 public:
  // The context's iterate needs its derivatives. Nothing else may be called before a start.
  BarrierProblem(Context& context, const InteriorSettings& settings);

  // Both move the iterate strictly inside its bounds, and return the mu that suits it.
  double start_cold();
  double start_warm();
  // For a convex quadratic program, whose start does not matter. False, and no move, for any other problem.
  bool start_quadratic(PrimalDualEquations& equations);

  Context& context() { return context_; }
  Barrier& barrier() { return barrier_; }
  SlackSystem& system() { return system_; }
  LagrangianHessian& curvature() { return curvature_; }

  View position() const { return here_.w; }
  const Merits& merits() const { return here_.merits; }
  View residual() const { return here_.residual; }
  View cost_gradient() const { return gradient_; }  // with respect to w
  View multipliers() const { return multipliers_; }
  KktErrors errors() const;
  // With respect to w, and without the barrier.
  View lagrangian_gradient() const { return lagrangian_gradient_; }
  // A mu below this gains nothing that the tolerance asks for.
  double least_barrier() const;

  // Whether the problem has behaved as a convex quadratic program so far.
  bool is_quadratic() const { return is_quadratic_; }

  // Evaluates position() + fraction * step.
  const Merits& try_step(View step, double fraction);
  View trial_residual() const { return trial_.residual; }
  // Moves to the point last tried, and the rows' multipliers by a fraction of their step, if there is one.
  // False, and no move, if the derivatives are undefined there.
  bool accept(View multiplier_step = {}, double fraction = 0);

  // If the step is so long that it may be a ray, follows it as far as the cost that counts as unbounded.
  // Moves there, and returns true, only if the problem proves to be so.
  bool follow_ray(View step);

  // Sets the rows' multipliers to those that fit the gradient best, or to zero if those are implausible.
  void estimate_multipliers();
  void set_multipliers(View multipliers);
  // Evaluates the Hessian of the Lagrangian, or of the rows alone with other weights.
  void evaluate_hessian();
  void evaluate_row_hessian(View weights);
  // Call at each iterate.
  RowShifts::Review review_shifts();

  // Takes in the iterate's derivatives, after they have changed.
  void refresh();

 private:
  struct Place {
    Vector w;
    Vector residual;
    Merits merits;
  };

  void settle_at_start();
  void move_to_trial();
  void measure(const Point& point, Place& place) const;
  bool looks_convex_quadratic();
  bool is_step_quadratic(const Iterate& from, const Iterate& to) const;
  bool is_cost_constant();

  void publish_multipliers();

  Context& context_;
  Index n_;

  Barrier barrier_;

  LagrangianHessian curvature_;
  SlackSystem system_;
  Place here_;
  Place trial_;
  Iterate trial_iterate_;
  Vector gradient_;
  Vector multipliers_;
  Vector lagrangian_gradient_;
  KktErrors errors_;
  bool has_seen_slope_ = false;  // of the cost
  RowShifts row_shifts_;

  bool is_quadratic_ = false;

  Vector work_;
};

}  // namespace cordon
