// The evaluator's conversions between the user's units and those of the methods.
#include "problem/evaluator.hpp"

namespace cordon {

void Evaluator::weigh_residuals(View weights) {
  CORDON_EXPECTS(counts_.evaluations == 0 && residual_factors_.empty());
  assign(residual_factors_, weights);
  for (Point& point : problem_.known_points.all()) multiply_each(point.residuals, weights);
}

void Evaluator::rescale(const Scaling& change) {
  cordon::rescale(scaling_, change);
  cordon::rescale(problem_, change);
  if (change.residuals != 1 || !change.equations.empty()) {
    residual_factors_.resize(problem_.residuals.size, 1);
    scale(residual_factors_, 1 / change.residuals);
    divide_each(residual_factors_, change.equations);
  }
  if (!change.rows.empty()) {
    row_factors_.resize(problem_.rows(), 1);
    divide_each(row_factors_, change.rows);
    divide_each(row_tolerances_, change.rows);
    row_limits_.divide(change.rows);
  }
  for (Point* point : {&best_, &last_}) {
    cordon::rescale(*point, change);
    complete(*point, change);
  }
}

void Evaluator::convert(Iterate& iterate, const Scaling& change) const {
  cordon::rescale(iterate, change);
  complete(iterate.point, change);
}

void Evaluator::complete(Point& point, const Scaling& change) const {
  measure_violation(point);
  if (!change.equations.empty() && point.has_value()) compute_cost(point);
}

// For x, or a change of it.
View Evaluator::in_user_units(View v, Vector& out) const {
  if (scaling_.variables.empty()) return v;
  set_size(out, v.size());
  multiply_entries(out, v, scaling_.variables);
  return out;
}

View Evaluator::factors_of(const VectorFunction& function) const {
  CORDON_EXPECTS(&function == &problem_.residuals || &function == &problem_.constraints);
  return &function == &problem_.residuals ? residual_factors_ : row_factors_;
}

// The multipliers in the user's Lagrangian, which is the unit of the cost times ours.
View Evaluator::user_weights(const HessianTerm& term, View weights) {
  const View factors = &term == &problem_.residuals.hessian ? residual_factors_ : row_factors_;
  if (factors.empty() && scaling_.cost == 1) return weights;
  set_size(user_weights_, weights.size());
  assign_scaled(user_weights_, scaling_.cost, weights);
  multiply_each(user_weights_, factors);
  return user_weights_;
}

void Evaluator::scale_values(Point& point) const {
  point.objective /= scaling_.cost;
  multiply_each(point.residuals, residual_factors_);
  multiply_each(point.constraints, row_factors_);
}

// For the gradient of a function that has this unit.
void Evaluator::scale_slopes(Span slopes, double unit) const {
  multiply_each(slopes, scaling_.variables);
  if (unit != 1) scale(slopes, 1 / unit);
}

}  // namespace cordon
