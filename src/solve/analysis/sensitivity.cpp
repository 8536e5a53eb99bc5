#include "solve/analysis/sensitivity.hpp"

#include "solve/reason.hpp"

namespace cordon {

Index Sensitivity::size_of(const Problem& problem, Input input) {
  return std::array{problem.n, problem.constraint_count(), problem.linear.size(), problem.n,
                    static_cast<Index>(problem.parameters.size())}
      .at(static_cast<std::size_t>(input));
}

Index Sensitivity::size_of(const Problem& problem, Output output) {
  return std::array{problem.n, problem.n, problem.constraint_count(), problem.linear.size(), Index{1}}.at(
      static_cast<std::size_t>(output));
}

Sensitivity::Sensitivity(const Problem& problem, const Options& options, const Result& solution,
                         const Scaling& units)
    : point_(problem, options, solution, units),
      problem_(point_.context().problem),
      system_(point_.context()),
      solution_(problem) {
  solution.copy_array("x", solution_.variables);
  solution.copy_array("bound_multipliers", solution_.bounds);
  solution.copy_array("constraint_multipliers", nonlinear_part(solution_.rows));
  solution.copy_array("linear_multipliers", linear_part(solution_.rows));
  const bool has_slopes_of_fixed = point_.context().first.differences() == nullptr;
  for (Index j = 0; j < problem.n; ++j) {
    if (system_.active().bounds[j] != LimitActivity::strong) solution_.bounds[j] = 0;
    if (problem.bounds.is_fixed(j) && !has_slopes_of_fixed) solution_.bounds[j] = kNaN;
  }
  for (Index i = 0; i < problem.rows(); ++i) {
    if (system_.active().rows[i] != LimitActivity::strong) solution_.rows[i] = 0;
  }
}

// A parameter acts as a change of the Lagrangian's gradient, and as an opposite one of the rows' limits.
Result Sensitivity::forward(Input input, View direction) {
  KktVector change(problem_);
  double cost = 0;
  if (input == Input::bounds) copy(direction, change.bounds);
  if (input == Input::constraint_limits) copy(direction, nonlinear_part(change.rows));
  if (input == Input::linear_limits) copy(direction, linear_part(change.rows));
  if (input == Input::gradient) {
    assign_scaled(change.variables, -1, direction);
    cost = dot(direction, solution_.variables);
  }
  if (input == Input::parameters) {
    const SolutionPoint::ParameterSlopes slopes = point_.slopes_along(direction);
    assign_scaled(change.variables, -1, slopes.gradient);
    assign_scaled(change.rows, -1, slopes.rows);
    cost = slopes.cost;
  }
  for (Index j = 0; j < problem_.n; ++j) {
    if (change.bounds[j] == 0) continue;
    if (!system_.knows(j)) {
      fail(Fault::unsupported, "variable ", j,
           " is fixed, so no difference can move it; give the Hessian, or hold ",
           "the variable by a linear constraint or a parameter");
    }
    cost -= solution_.bounds[j] * change.bounds[j];
  }
  cost -= dot(solution_.rows, change.rows);
  system_.solve(change);

  Result result;
  result.reserve_numbers(3 * problem_.n + 2 * problem_.rows());
  result.add_array("x", change.variables);
  result.add_array("bound_multipliers", change.bounds);
  result.add_array("constraint_multipliers", nonlinear_part(change.rows));
  result.add_array("linear_multipliers", linear_part(change.rows));
  result.set("objective", cost);
  report_degeneracy(result);
  return result;
}

// The system is symmetric, so one solve gives the slopes with respect to its whole right side. Those of the
// cost are known without one.
Result Sensitivity::adjoint(Output output, View weights) {
  KktVector slopes(problem_);
  if (output == Output::x) copy(weights, slopes.variables);
  if (output == Output::bound_multipliers) copy(weights, slopes.bounds);
  if (output == Output::constraint_multipliers) copy(weights, nonlinear_part(slopes.rows));
  if (output == Output::linear_multipliers) copy(weights, linear_part(slopes.rows));
  const double cost_weight = output == Output::objective ? weights[0] : 0;
  for (Index j = 0; j < problem_.n; ++j) {
    if (slopes.bounds[j] != 0 && !system_.knows(j))
      fail(Fault::unsupported, "variable ", j, " is fixed, so the slopes of its multiplier need the Hessian");
  }
  if (output == Output::objective) {
    for (const auto part : {&KktVector::variables, &KktVector::bounds, &KktVector::rows})
      assign_scaled(slopes.*part, -cost_weight, solution_.*part);
  } else {
    system_.solve(slopes);
  }
  scale(slopes.variables, -1);

  Vector of_parameters(problem_.parameters.size());
  Vector direction(of_parameters.size());
  for (std::size_t k = 0; k < direction.size(); ++k) {
    direction[k] = 1;
    const SolutionPoint::ParameterSlopes along = point_.slopes_along(direction);
    direction[k] = 0;
    of_parameters[k] =
        (output == Output::objective ? cost_weight * along.cost : dot(slopes.variables, along.gradient)) -
        dot(slopes.rows, along.rows);
  }
  Result result;
  result.add_array("bounds", slopes.bounds);
  result.add_array("constraint_limits", nonlinear_part(slopes.rows));
  result.add_array("linear_limits", linear_part(slopes.rows));
  result.add_array("gradient", slopes.variables);
  result.add_array("parameters", of_parameters);
  report_degeneracy(result);
  return result;
}

Vector Sensitivity::covariance_column(Index j) {
  KktVector column(problem_);
  column.variables[j] = 1;
  system_.solve(column);
  return std::move(column.variables);
}

Result Sensitivity::covariance(std::span<const Index> variables) {
  const Index count = std::ssize(variables);
  require_dense_memory(count, count, 2);
  DenseMatrix block(count, count);
  Vector errors;
  for (Index b = 0; b < count; ++b) {
    const Vector column = covariance_column(variables[b]);
    for (Index a = b; a < count; ++a) block(a, b) = column[variables[a]];
    errors.push_back(std::sqrt(block(b, b) = std::max(0.0, block(b, b))));
  }
  mirror_lower(block);
  Result result;
  result.add_array("covariance", block.values());
  result.add_array("standard_errors", errors);
  report_degeneracy(result);
  return result;
}

void Sensitivity::report_degeneracy(Result& result) const {
  const auto& [bounds, rows] = system_.active();
  const auto report = [&](std::string_view name, std::span<const LimitActivity> activities) {
    std::ranges::transform(activities, result.add_array(name, activities.size()).begin(),
                           [](LimitActivity activity) { return static_cast<double>(activity); });
  };
  report("bound_activity", bounds);
  report("constraint_activity", std::span(rows).first(problem_.constraints.size));
  report("linear_activity", std::span(rows).subspan(problem_.constraints.size));
  const Index weak =
      std::ranges::count(bounds, LimitActivity::weak) + std::ranges::count(rows, LimitActivity::weak);
  result.set("weakly_active", weak);
  result.set("dependent", static_cast<Index>(system_.has_dependent_rows()));

  String reason;
  if (weak > 0) {
    const Index j = std::ranges::find(bounds, LimitActivity::weak) - bounds.begin();
    const Index i = std::ranges::find(rows, LimitActivity::weak) - rows.begin();
    reason =
        text("Counting from 0, ",
             j < problem_.n ? text("the bound of variable ", j) : name_of_row(i, problem_.constraints.size),
             weak > 1 ? text(" and ", weak - 1, " more limits are") : " is",
             " weakly active. The answer holds for changes that move away from such limits.");
  }
  if (system_.has_dependent_rows())
    reason +=
        text(weak > 0 ? " " : "", "The active limits are dependent, so their multipliers are not unique.");
  result.status = reason.empty() ? Status::converged : Status::degenerate;
  result.set("reason", reason.empty() ? "The solution is regular." : std::move(reason));
  result.set("status", static_cast<Index>(result.status));
}

}  // namespace cordon
