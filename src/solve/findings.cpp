#include "solve/findings.hpp"

namespace cordon {
namespace {

Vector part_or_zeros(View values, Index first, Index count) {
  return values.empty() ? Vector(count) : Vector(values.begin() + first, values.begin() + first + count);
}

// A bound takes up the slope that pushes against it, if it is the nearer cause of that slope's vanishing.
Vector bound_multipliers(const Problem& problem, View x, View gradient) {
  Vector multipliers(x.size());
  for (Index j = 0; j < problem.n && problem.bounds.has_limits(); ++j) {
    if (problem.bounds.room(j, x[j], -gradient[j]) <= std::min(1.0, std::abs(gradient[j])))
      multipliers[j] = -gradient[j];
  }
  return multipliers;
}

void report_gradients(const Context& context, const ScaledProblem& scaling, Result& result) {
  const Optimality& optimality = context.optimality;
  Vector gradient(optimality.cost_gradient().begin(), optimality.cost_gradient().end());
  Vector multipliers = bound_multipliers(context.problem, context.iterate.point.x, optimality.gradient());
  scaling.divide(gradient);
  scaling.divide(multipliers);
  result.set("gradient", std::move(gradient));
  result.set("bound_multipliers", std::move(multipliers));
}

void report_residuals(const Context& context, bool is_measured, Result& result) {
  const Problem& problem = context.problem;
  const Iterate& iterate = context.iterate;
  Vector residuals = part_or_zeros(iterate.point.residuals, 0, problem.residuals.size);
  Vector multipliers = iterate.residual_multipliers;
  if (multipliers.empty() && !problem.loss().knows_subgradient_gap()) {
    // The loss may be a callback, and none may run once the solve has ended.
    multipliers.assign(residuals.size(), kNaN);
    if (is_measured) copy(context.optimality.weights().residuals, multipliers);
  } else if (problem.loss().is_smooth() || multipliers.empty()) {
    multipliers.resize(residuals.size());
    if (!residuals.empty() && iterate.point.has_value()) problem.loss().slopes(residuals, multipliers);
  }
  // The multipliers belong to the user's residuals, so that the Lagrangian's gradient vanishes with them.
  for (std::size_t i = 0; i < problem.residual_weights.size(); ++i)
    multipliers[i] *= problem.residual_weights[i];
  result.set("residuals", std::move(residuals));
  result.set("residual_multipliers", std::move(multipliers));
}

}  // namespace

void report_iterate(const Context& context, const ScaledProblem& scaling, bool is_measured, Result& result) {
  const Problem& problem = context.problem;
  const Iterate& iterate = context.iterate;
  const Counts& counts = context.evaluator.counts();
  Vector x = iterate.point.x;
  scaling.multiply(x);
  result.set("x", std::move(x));
  result.set("objective", iterate.point.cost);
  result.set("violation", iterate.point.has_value() ? iterate.point.violation : kNaN);
  result.set("iterations", context.progress.iterations());
  result.set("evaluations", counts.evaluations);
  result.set("gradient_evaluations", counts.gradients);
  result.set("jacobian_evaluations", counts.jacobians);
  result.set("hessian_evaluations", counts.hessians);
  result.set("products", counts.products);
  result.set("seconds", context.evaluator.seconds());
  result.set("parts", context.description);

  if (is_measured) {
    report_gradients(context, scaling, result);
  } else {
    for (const std::string_view name : {"gradient", "bound_multipliers"})
      result.set(name, Vector(problem.n, kNaN));
  }
  report_residuals(context, is_measured, result);
  const Index nonlinear = problem.constraints.size;
  result.set("constraints", part_or_zeros(iterate.point.constraints, 0, nonlinear));
  result.set("linear_constraints",
             part_or_zeros(iterate.point.constraints, nonlinear, problem.linear.size()));
  result.set("constraint_multipliers", part_or_zeros(iterate.constraint_multipliers, 0, nonlinear));
  result.set("linear_multipliers",
             part_or_zeros(iterate.constraint_multipliers, nonlinear, problem.linear.size()));
}

}  // namespace cordon
