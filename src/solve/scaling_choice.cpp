#include "solve/scaling_choice.hpp"

#include "problem/derivatives/second_derivatives.hpp"
#include "problem/scaling_estimate.hpp"

namespace cordon {
namespace {

// The columns of the Jacobian give Gauss-Newton's curvature under a smooth loss. Under any other they give
// the slope without the accidents of the residuals' signs.
void add_residual_evidence(const Context& context, Span slopes, Vector& curvatures) {
  const Matrix& jacobian = context.iterate.derivatives.residual_jacobian;
  if (jacobian.rows() == 0) return;
  const View weights = context.kkt.weights().residuals;
  const bool is_smooth = context.problem.loss().is_smooth();
  const double length = norm(context.iterate.point.residuals);
  const double weight = !is_smooth ? max_norm(weights) : length > 0 ? norm(weights) / length : 1;
  curvatures.resize(slopes.size());
  find_column_norms(jacobian, curvatures);
  for (Index j = 0; j < jacobian.cols(); ++j) {
    const double column = std::exchange(curvatures[j], 0);
    if (is_smooth) curvatures[j] = weight * square(column);
    if (!is_smooth)
      slopes[j] = std::abs(context.iterate.derivatives.gradient[j]) + (weight > 0 ? weight : 1) * column;
  }
}

// A slope that may be all rounding would give a variable at zero a vast size.
void forget_noise(const Context& context, Span slopes) {
  const Point& point = context.iterate.point;
  const Differences* differences = context.first.differences();
  for (Index j = 0; j < std::ssize(slopes); ++j) {
    const double noise = differences != nullptr ? differences->error(point, j, 0, 4 * std::abs(point.cost))
                                                : rounding_of_terms(std::abs(point.cost));
    if (point.x[j] == 0 && std::abs(slopes[j]) <= noise) slopes[j] = 0;
  }
}

void add_objective_curvatures(Context& context, Vector& curvatures) {
  const Problem& problem = context.problem;
  if (problem.objective.is_nonsmooth ||
      (!problem.objective.is_given() && !problem.residuals.has_only_products()))
    return;
  curvatures.resize(problem.n);
  const Weights weights{
      1, problem.residuals.has_only_products() ? context.kkt.weights().residuals : View(), {}};
  if (problem.has_hessian() && weights.residuals.empty()) {
    HessianMatrix hessian(context.evaluator, context.first, Storage::automatic);
    hessian.evaluate(context.iterate, weights);
    for (Index j = 0; j < problem.n; ++j) curvatures[j] += std::abs(hessian.matrix().diagonal(j));
    return;
  }
  const bool can_afford_each = problem.n <= kFewVariables && context.first.differences() == nullptr;
  Probes(context.evaluator, context.first, context.iterate, weights, context.kkt.cost_gradient())
      .add_curvatures(can_afford_each, curvatures);
}

// The slopes of several costs say nothing of how far a variable has to go.
ScalingEvidence without_slopes(ScalingEvidence evidence) {
  evidence.slopes = evidence.curvatures = {};
  evidence.jacobian = nullptr;
  return evidence;
}

void keep_units_on_manifolds(const Manifolds& manifolds, Vector& units) {
  if (manifolds.empty() || units.empty()) return;
  manifolds.for_each_set([&](std::span<const Index> set) {
    for (const Index j : set) units[j] = 1;
  });
  clear_if_all_ones(units);
}

}  // namespace

Scaling balance_equations(const Context& context) {
  Scaling change;
  assign(change.equations, context.certifier.equation_tolerances());
  const double largest = max_norm(change.equations);
  for (double& unit : change.equations) unit = unit > 0 ? nearest_power_of_two(unit / largest) : 1;
  return change;
}

Scaling choose_scaling(Context& context, const ScalingRequest& request) {
  const Problem& problem = context.problem;
  const Iterate& iterate = context.iterate;
  ScalingEvidence evidence{.bounds = problem.bounds,
                           .x = iterate.point.x,
                           .cost = iterate.point.cost,
                           .limits = context.evaluator.row_limits(),
                           .rows = iterate.point.constraints,
                           .nonlinear_rows = problem.constraints.size,
                           .moves = context.certifier.gainful_moves(),
                           .is_start = request.is_start,
                           .least_cost = request.is_start ? 0 : kEpsilon * context.certifier.first_cost()};
  Vector slopes;
  Vector curvatures;
  bool is_doubtful = true;
  if (request.uses_derivatives) {
    if (std::isinf(context.kkt.measure(iterate))) return {};
    assign(slopes, context.kkt.cost_gradient());
    forget_noise(context, slopes);
    if (problem.residuals.size > 0) add_residual_evidence(context, slopes, curvatures);
    evidence.slopes = slopes;
    evidence.curvatures = curvatures;
    evidence.jacobian = &iterate.derivatives.constraint_jacobian;
    if (problem.constraints.has_only_products()) {
      context.certifier.observe(iterate);
      evidence.row_terms = context.certifier.row_terms();
    }
    is_doubtful = !request.is_start || (request.scales_variables && has_doubtful_variable(evidence));
    if (is_doubtful || estimate_cost_unit(evidence, {}) < 1) add_objective_curvatures(context, curvatures);
    evidence.curvatures = curvatures;
  }

  Scaling change;
  // A proximal map knows only the user's units.
  if (request.scales_variables && is_doubtful && !problem.term)
    change.variables = estimate_variable_units(
        problem.loss().rivalry() == Rivalry::none ? evidence : without_slopes(evidence));
  keep_units_on_manifolds(problem.manifolds, change.variables);
  change.rows = estimate_row_units(evidence, change.variables);
  change.cost = estimate_cost_unit(evidence, change.variables);
  if (problem.residuals.size > 0 && change.cost != 1) {
    const double degree = problem.loss().degree();
    change.residuals = nearest_power_of_two(std::pow(change.cost, 1 / std::max(1.0, degree)));
    change.cost = std::pow(change.residuals, degree);
  }
  return change;
}

}  // namespace cordon
