#include "solve/findings.hpp"

namespace cordon {
namespace {

// Entries `first` and on of the values, each times its unit. Zeros stand in for values that are absent.
Span report_part(std::string_view name, View values, Index first, Index count, Result& result, auto unit_of) {
  const Span part = result.add_array(name, count);
  for (Index k = 0; k < count && !values.empty(); ++k) part[k] = values[first + k] * unit_of(first + k);
  return part;
}

// A bound takes up the slope that pushes against it, if it is the nearer cause of that slope's vanishing.
void report_gradients(const Context& context, Result& result) {
  const Problem& problem = context.problem;
  const View x = context.iterate.point.x;
  const View gradient = context.kkt.gradient();
  const Scaling& units = context.evaluator.scaling();
  const auto slope_unit = [&](Index j) { return units.cost / units.variable(j); };
  report_part("gradient", context.kkt.cost_gradient(), 0, problem.n, result, slope_unit);
  const Span multipliers = result.add_array("bound_multipliers", problem.n);
  for (Index j = 0; j < problem.n && problem.bounds.has_limits(); ++j) {
    if (problem.bounds.room(j, x[j], -gradient[j]) <= std::min(1.0, std::abs(gradient[j])))
      multipliers[j] = -gradient[j] * slope_unit(j);
  }
}

void report_residuals(const Context& context, bool is_measured, Result& result) {
  const Problem& problem = context.problem;
  const Iterate& iterate = context.iterate;
  const Index m = problem.residuals.size;
  const Scaling& units = context.evaluator.scaling();
  report_part("residuals", iterate.point.residuals, 0, m, result, [&](Index i) { return units.residual(i); });
  const Span multipliers = report_part("residual_multipliers", iterate.residual_multipliers, 0, m, result,
                                       [](Index) { return 1; });
  const bool are_absent = iterate.residual_multipliers.empty();
  if (are_absent && !problem.loss().knows_subgradient_gap()) {
    // The loss may be a callback, and none may run once the solve has ended.
    is_measured ? copy(context.kkt.weights().residuals, multipliers) : fill(multipliers, kNaN);
  } else if ((are_absent || problem.loss().is_smooth()) && m > 0 && iterate.point.has_value()) {
    problem.loss().slopes(iterate.point.residuals, multipliers);
  }
  // The multipliers belong to the user's residuals, so that the Lagrangian's gradient vanishes with them.
  multiply_each(multipliers, problem.residual_weights);
  scale(multipliers, units.cost / units.residuals);
  multiply_each(multipliers, units.equations);
}

void report_constraints(const Context& context, Result& result) {
  const View values = context.iterate.point.constraints;
  const View multipliers = context.iterate.constraint_multipliers;
  const Index nonlinear = context.problem.constraints.size;
  const Index linear = context.problem.linear.size();
  const Scaling& units = context.evaluator.scaling();
  const auto row_unit = [&](Index i) { return units.row(i); };
  const auto multiplier_unit = [&](Index i) { return units.cost / units.row(i); };
  report_part("constraints", values, 0, nonlinear, result, row_unit);
  report_part("linear_constraints", values, nonlinear, linear, result, row_unit);
  report_part("constraint_multipliers", multipliers, 0, nonlinear, result, multiplier_unit);
  report_part("linear_multipliers", multipliers, nonlinear, linear, result, multiplier_unit);
}

}  // namespace

double violation_in_user_units(const Context& context) {
  const Point& point = context.iterate.point;
  if (!point.has_value()) return kNaN;
  double largest = 0;
  for (Index i = 0; i < context.problem.rows(); ++i) {
    const double excess = context.evaluator.row_limits().excess(i, point.constraints[i]);
    largest = std::max(largest, std::abs(excess) * context.evaluator.scaling().row(i));
  }
  return largest;
}

double cost_in_user_units(const Context& context) {
  const Scaling& units = context.evaluator.scaling();
  if (units.equations.empty()) return context.iterate.point.cost * units.cost;
  Vector residuals = context.iterate.point.residuals;
  multiply_each(residuals, units.equations);
  return context.problem.loss().value(residuals) * units.cost;
}

void report_iterate(const Context& context, bool is_measured, Result& result) {
  const Problem& problem = context.problem;
  const Iterate& iterate = context.iterate;
  const Counts& counts = context.evaluator.counts();
  result.reserve_numbers(3 * problem.n + 2 * problem.residuals.size + 3 * problem.rows());
  const Scaling& units = context.evaluator.scaling();
  report_part("x", iterate.point.x, 0, problem.n, result, [&](Index j) { return units.variable(j); });
  result.set("objective", cost_in_user_units(context));
  result.set("violation", violation_in_user_units(context));
  result.set("iterations", context.progress.iterations());
  result.set("evaluations", counts.evaluations);
  result.set("gradient_evaluations", counts.gradients);
  result.set("jacobian_evaluations", counts.jacobians);
  result.set("hessian_evaluations", counts.hessians);
  result.set("products", counts.products);
  result.set("seconds", context.evaluator.seconds());

  if (is_measured) {
    report_gradients(context, result);
  } else {
    for (const std::string_view name : {"gradient", "bound_multipliers"})
      fill(result.add_array(name, problem.n), kNaN);
  }
  report_residuals(context, is_measured, result);
  report_constraints(context, result);
}

}  // namespace cordon
