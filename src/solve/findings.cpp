#include "solve/findings.hpp"

namespace cordon {
namespace {

// Zeros stand in for values that are absent.
Span report_part(std::string_view name, View values, Index first, Index count, Result& result) {
  const Span part = result.add_array(name, count);
  if (!values.empty()) copy(values.subspan(first, count), part);
  return part;
}

// A bound takes up the slope that pushes against it, if it is the nearer cause of that slope's vanishing.
void report_gradients(const Context& context, const ScaledProblem& scaling, Result& result) {
  const Problem& problem = context.problem;
  const View x = context.iterate.point.x;
  const View gradient = context.optimality.gradient();
  scaling.divide(report_part("gradient", context.optimality.cost_gradient(), 0, problem.n, result));
  const Span multipliers = result.add_array("bound_multipliers", problem.n);
  for (Index j = 0; j < problem.n && problem.bounds.has_limits(); ++j) {
    if (problem.bounds.room(j, x[j], -gradient[j]) <= std::min(1.0, std::abs(gradient[j])))
      multipliers[j] = -gradient[j];
  }
  scaling.divide(multipliers);
}

void report_residuals(const Context& context, bool is_measured, Result& result) {
  const Problem& problem = context.problem;
  const Iterate& iterate = context.iterate;
  const Index m = problem.residuals.size;
  report_part("residuals", iterate.point.residuals, 0, m, result);
  const Span multipliers = report_part("residual_multipliers", iterate.residual_multipliers, 0, m, result);
  const bool are_absent = iterate.residual_multipliers.empty();
  if (are_absent && !problem.loss().knows_subgradient_gap()) {
    // The loss may be a callback, and none may run once the solve has ended.
    is_measured ? copy(context.optimality.weights().residuals, multipliers) : fill(multipliers, kNaN);
  } else if ((are_absent || problem.loss().is_smooth()) && m > 0 && iterate.point.has_value()) {
    problem.loss().slopes(iterate.point.residuals, multipliers);
  }
  // The multipliers belong to the user's residuals, so that the Lagrangian's gradient vanishes with them.
  if (!problem.residual_weights.empty()) multiply_entries(multipliers, multipliers, problem.residual_weights);
}

void report_constraints(const Context& context, Result& result) {
  const View values = context.iterate.point.constraints;
  const View multipliers = context.iterate.constraint_multipliers;
  const Index nonlinear = context.problem.constraints.size;
  const Index linear = context.problem.linear.size();
  report_part("constraints", values, 0, nonlinear, result);
  report_part("linear_constraints", values, nonlinear, linear, result);
  report_part("constraint_multipliers", multipliers, 0, nonlinear, result);
  report_part("linear_multipliers", multipliers, nonlinear, linear, result);
}

}  // namespace

void report_iterate(const Context& context, const ScaledProblem& scaling, bool is_measured, Result& result) {
  const Problem& problem = context.problem;
  const Iterate& iterate = context.iterate;
  const Counts& counts = context.evaluator.counts();
  result.reserve_numbers(3 * problem.n + 2 * problem.residuals.size + 3 * problem.rows());
  scaling.multiply(report_part("x", iterate.point.x, 0, problem.n, result));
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
      fill(result.add_array(name, problem.n), kNaN);
  }
  report_residuals(context, is_measured, result);
  report_constraints(context, result);
}

}  // namespace cordon
