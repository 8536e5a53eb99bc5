#include "problem/scaling.hpp"

namespace cordon {
namespace {

void rescale_slopes(Span gradient, const Scaling& change) {
  for (Index j = 0; j < std::ssize(gradient); ++j) {
    if (std::abs(gradient[j]) != kHuge) gradient[j] *= change.variable(j) / change.cost;  // or else infinite
  }
}

void rescale_multipliers(Span multipliers, Index first_row, const Scaling& change) {
  for (Index i = 0; i < std::ssize(multipliers); ++i)
    multipliers[i] *= change.row(first_row + i) / change.cost;
}

void compose(Vector& units, View change) {
  if (units.empty()) units.assign(change.size(), 1);
  multiply_each(units, change);
  clear_if_all_ones(units);
}

}  // namespace

void clear_if_all_ones(Vector& units) {
  if (std::ranges::count(units, 1.0) == std::ssize(units)) units.clear();
}

void multiply_each(Span v, View factors) {
  for (std::size_t k = 0; k < std::min(v.size(), factors.size()); ++k) v[k] *= factors[k];
}

void divide_each(Span v, View factors) {
  for (std::size_t k = 0; k < std::min(v.size(), factors.size()); ++k) v[k] /= factors[k];
}

Scaling Scaling::inverse() const {
  Scaling inverse{Vector(variables.size(), 1), Vector(rows.size(), 1), 1 / residuals, 1 / cost,
                  Vector(equations.size(), 1)};
  divide_each(inverse.equations, equations);
  divide_each(inverse.variables, variables);
  divide_each(inverse.rows, rows);
  return inverse;
}

void rescale(Scaling& units, const Scaling& change) {
  CORDON_EXPECTS(std::isnormal(change.cost) && all_finite(change.variables) && all_finite(change.rows));
  compose(units.variables, change.variables);
  compose(units.rows, change.rows);
  compose(units.equations, change.equations);

  units.residuals *= change.residuals;
  units.cost *= change.cost;
}

void rescale(Point& point, const Scaling& change) {
  divide_each(point.x, change.variables);
  divide_each(point.constraints, change.rows);
  scale(point.residuals, 1 / change.residuals);
  divide_each(point.residuals, change.equations);
  point.objective /= change.cost;
  point.cost /= change.cost;
}

void rescale(Iterate& iterate, const Scaling& change) {
  rescale(iterate.point, change);
  rescale_slopes(iterate.derivatives.gradient, change);
  scale(iterate.derivatives.normal_gradient, 1 / change.cost);
  Matrix& of_residuals = iterate.derivatives.residual_jacobian;
  of_residuals.for_each([&, values = of_residuals.values()](Index i, Index j, Index slot) {
    values[slot] *= change.variable(j) / change.residual(i);
  });
  Matrix& of_rows = iterate.derivatives.constraint_jacobian;
  of_rows.for_each([&, values = of_rows.values()](Index i, Index j, Index slot) {
    values[slot] *= change.variable(j) / change.row(i);
  });
  scale(iterate.residual_multipliers, change.residuals / change.cost);
  rescale_multipliers(iterate.constraint_multipliers, 0, change);
  iterate.linearization_error /= change.cost;
  scale(iterate.term_subgradient, 1 / change.cost);
}

void rescale(Problem& problem, const Scaling& change) {
  const Index nonlinear = problem.constraints.size;
  if (!change.variables.empty()) problem.bounds.divide(change.variables);
  if (!change.rows.empty()) {
    problem.constraint_limits.divide(change.rows);
    problem.linear_limits.divide(View(change.rows).subspan(nonlinear));
  }
  if (LinearRows& a = problem.linear; a.layout) {
    a.layout->for_each(
        [&](Index i, Index j, Index k) { a.values[k] *= change.variable(j) / change.row(nonlinear + i); });
  }
  if (auto loss = problem.loss().in_unit(change.residuals)) problem.named_loss = std::move(loss);
  CORDON_EXPECTS(!problem.term || change.variables.empty());
  problem.term_weight /= change.cost;
  rescale_slopes(problem.warm_start.bound_multipliers, change);
  rescale_multipliers(problem.warm_start.constraint_multipliers, 0, change);
  rescale_multipliers(problem.warm_start.linear_multipliers, nonlinear, change);
  for (Point& point : problem.known_points.all()) rescale(point, change);
}

}  // namespace cordon
