// The variables are w = (x, s), with A x = s and all limits on w.
#include "methods/classical_constrained/primal_dual_lp.hpp"

#include "methods/classical_constrained/feasible_start.hpp"
#include "methods/interior/barrier_problem.hpp"
#include "subproblem/barrier/primal_dual_equations.hpp"

namespace cordon {
namespace {

class PrimalDualLp {
 public:
  // Every gap starts well away from zero, and all products are equal.
  PrimalDualLp(Context& context, double centering)
      : context_(context),
        centering_(centering),
        no_curvature_(context.problem.n),
        barrier_(barrier_on_variables_and_slacks(context)),
        system_(no_curvature_, context.iterate.derivatives.constraint_jacobian, barrier_, context.checkpoint),
        equations_(barrier_, system_),
        costs_(context.iterate.derivatives.gradient),
        w_(context.iterate.point.x),
        y_(context.problem.rows()),
        residual_(y_.size()),
        gradient_(barrier_.size()),

        trial_(context.iterate) {
    w_.insert(w_.end(), context.iterate.point.constraints.begin(), context.iterate.point.constraints.end());
    const double size = std::max(1.0, max_norm(w_));
    for (Index j = 0; j < barrier_.size(); ++j) w_[j] = barrier_.pushed_inside(j, w_[j], 0);
    barrier_.push_for_multipliers(gradient_, square(size), 0, w_);
    barrier_.move_to(w_);
    barrier_.centre_multipliers(size * std::max(1.0, max_norm(costs_)), 1);
  }

  // The log shows the duality measure as the radius, and the share of the Newton step as the ratio.
  void run() {
    constexpr double kFractionToBoundary = 0.99;
    const Iterate& iterate = context_.iterate;
    while (!context_.progress.finished(
               {iterate.point.cost, iterate.point.violation, context_.kkt.measure(iterate)}) &&
           solve_newton_system()) {
      const double measure = barrier_.mean_product();
      const StepLengths longest = Barrier::longest(step_, kFractionToBoundary);
      double length = std::min(longest.primal, longest.dual);
      while (length > kEpsilon && !move(length)) length /= 2;
      if (length <= kEpsilon) return;
      context_.progress.record({measure, length * norm(View(step_.primal).first(costs_.size())), length});
    }
  }

 private:
  // (9.7.19)
  bool solve_newton_system() {
    constexpr double kRegularization = 1e-12;  // for dependent rows
    fill(gradient_, 0);
    copy(costs_, gradient_);
    system_.add_transposed(y_, gradient_);
    system_.apply(w_, residual_);
    return equations_.pose(gradient_, residual_, {}, kRegularization) &&
           equations_.aim_at(centering_ * barrier_.mean_product());
  }

  bool move(double length) {
    constexpr double kLargestChangeOfCosts = 1e-6;  // above the error of central differences
    combine(trial_.point.x, 1, w_, length, step_.primal);
    if (!context_.evaluator.evaluate(trial_.point) || !context_.first.evaluate(trial_)) return false;
    for (Index j = 0; j < context_.problem.n; ++j) {
      if (std::abs(trial_.derivatives.gradient[j] - costs_[j]) > kLargestChangeOfCosts * max_norm(costs_))
        fail(Fault::unsupported,
             "the method \"primal_dual_lp\" needs a linear objective; \"interior\" takes any");
    }
    add_scaled(w_, length, step_.primal);
    add_scaled(y_, length, step_.rows);
    add_scaled(barrier_.multipliers(), length, step_.sides);
    barrier_.move_to(w_);
    trial_.constraint_multipliers = y_;
    swap(context_.iterate, trial_);
    return true;
  }

  Context& context_;
  double centering_;
  CompositeHessian no_curvature_;
  Barrier barrier_;
  SlackSystem system_;
  PrimalDualEquations equations_;
  const PrimalDualStep& step_ = equations_.step();
  Vector costs_;
  Vector w_;
  Vector y_;
  Vector residual_;
  Vector gradient_;

  Iterate trial_;
};

}  // namespace

// Iterates that stay infeasible prove nothing, so a first phase then looks for the least violation.
void minimize_by_primal_dual_lp(Context& context, double centering) {
  context.require_derivatives();
  context.first.refine_differences(context.iterate);
  PrimalDualLp(context, centering).run();
  if (context.progress.is_unbounded(context.iterate.point)) return;
  move_into_feasible_set(context, context.feasibility_tolerance());
}

}  // namespace cordon
