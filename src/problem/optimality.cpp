#include "problem/optimality.hpp"

namespace cordon {

double Optimality::measure(const Iterate& iterate) {
  const Point& point = iterate.point;
  weights_ = {1, iterate.residual_multipliers, iterate.constraint_multipliers};
  gradient_ = cost_gradient_ = iterate.derivatives.gradient;
  divisor_ = 1;
  error_in_multipliers_ = iterate.linearization_error;

  if (problem_.residuals.size > 0) {
    const Loss& loss = problem_.loss();
    if (!problem_.named_loss) {
      weights_.residuals = point.residuals;
    } else if (loss.is_smooth() || weights_.residuals.empty()) {
      set_size(slopes_, problem_.residuals.size);
      loss.slopes(point.residuals, slopes_);
      weights_.residuals = slopes_;
    } else {
      error_in_multipliers_ += loss.subgradient_gap(point.residuals, weights_.residuals);
    }
    set_size(gradient_with_residuals_, problem_.n);
    gradient_ = cost_gradient_ = gradient_with_residuals_;
    if (!first_.weighted_gradient(point.x, iterate.derivatives, {1, weights_.residuals, {}},
                                  gradient_with_residuals_)) {
      return kInfinity;
    }
  }
  if (problem_.rows() > 0) {
    // With constraints the cost's gradient does not vanish, and errors are relative to it.
    for (Index j = 0; j < problem_.n; ++j) {
      const double slope = std::abs(gradient_[j]) / (problem_.scales.empty() ? 1 : problem_.scales[j]);
      if (!problem_.bounds.is_fixed(j) && slope < kHuge) divisor_ = std::max(divisor_, slope);
    }
    set_size(lagrangian_gradient_, problem_.n);
    gradient_ = lagrangian_gradient_;
    if (!first_.weighted_gradient(point.x, iterate.derivatives, weights_, lagrangian_gradient_))
      return kInfinity;
    error_in_multipliers_ += complementarity(iterate) / divisor_;
  }
  if (!all_finite(gradient_) || !std::isfinite(error_in_multipliers_)) return kInfinity;
  return std::max(error_in_variables(point.x), error_in_multipliers_);
}

double Optimality::error_in_variables(View x) const {
  if (!problem_.bounds.has_limits() && problem_.scales.empty()) return max_norm(gradient_) / divisor_;
  double worst = 0;
  for (Index j = 0; j < problem_.n; ++j) worst = std::max(worst, error_in_variable(j, x[j]));
  return worst;
}

// A slope counts in full unless it pushes towards a bound that is near. With constraints, it then counts by
// its product with the distance. Without them the distance itself must vanish too, which pins down x
// where the multiplier is zero.
double Optimality::error_in_variable(Index j, double x) const {
  const double scale = problem_.scales.empty() ? 1 : problem_.scales[j];
  const double slope = std::abs(gradient_[j]) / scale;
  const double distance = problem_.bounds.room(j, x, -gradient_[j]) * scale;
  if (problem_.rows() > 0) return slope * std::min(1.0, distance) / divisor_;
  return std::min(slope, distance * std::max(1.0, slope));
}

// A multiplier's size times the distance, at most 1, from the limit that would justify its sign.
double Optimality::complementarity(const Iterate& iterate) const {
  double worst = 0;
  for (Index i = 0; i < std::ssize(iterate.constraint_multipliers); ++i) {
    const double y = iterate.constraint_multipliers[i];
    if (row_limits_.is_fixed(i)) continue;
    worst = std::max(
        worst, std::abs(y) * std::clamp(row_limits_.room(i, iterate.point.constraints[i], y), 0.0, 1.0));
  }
  return worst;
}

}  // namespace cordon
