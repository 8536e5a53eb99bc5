#include "problem/kkt_residuals.hpp"

#include "problem/certificate.hpp"

namespace cordon {

bool KktResiduals::add_residuals(const Iterate& iterate) {
  const View residuals = iterate.point.residuals;
  const Loss& loss = problem_.loss();
  if (!problem_.named_loss) {
    weights_.residuals = residuals;
  } else if (loss.is_smooth() || weights_.residuals.empty()) {
    set_size(slopes_, residuals.size());
    loss.slopes(residuals, slopes_);
    weights_.residuals = slopes_;
  } else {
    subgradient_error_ = loss.subgradient_error(residuals, weights_.residuals);
  }
  set_size(gradient_with_residuals_, problem_.n);
  gradient_ = cost_gradient_ = gradient_with_residuals_;
  return first_.weighted_gradient(iterate.point.x, iterate.derivatives, {1, weights_.residuals, {}},
                                  gradient_with_residuals_);
}

// No method takes both a term and rows. Zero need not be a subgradient, so it certifies nothing.
void KktResiduals::add_term(const Iterate& iterate) {
  if (iterate.term_subgradient.empty()) {
    subgradient_error_.outside = 1;
    return;
  }
  set_size(lagrangian_gradient_, problem_.n);
  combine(lagrangian_gradient_, 1, smooth_gradient_, 1, iterate.term_subgradient);
  gradient_ = cost_gradient_ = lagrangian_gradient_;
}

double KktResiduals::measure(const Iterate& iterate) {
  const Point& point = iterate.point;
  weights_ = {1, iterate.residual_multipliers, iterate.constraint_multipliers};
  gradient_ = cost_gradient_ = iterate.derivatives.gradient;
  subgradient_error_ = {};
  if (problem_.residuals.size > 0 && !add_residuals(iterate)) return kInfinity;
  smooth_gradient_ = cost_gradient_;
  if (problem_.term) add_term(iterate);
  subgradient_error_.gap += iterate.linearization_error;
  subgradient_error_.value = problem_.residuals.size > 0 ? point.cost - point.objective : point.cost;
  error_in_multipliers_ = subgradient_residual(subgradient_error_);
  if (problem_.rows() > 0) {
    set_size(lagrangian_gradient_, problem_.n);
    gradient_ = lagrangian_gradient_;
    if (!first_.weighted_gradient(point.x, iterate.derivatives, weights_, lagrangian_gradient_))
      return kInfinity;
    for (Index i = 0; i < std::ssize(weights_.constraints); ++i) {
      const double y = weights_.constraints[i];
      error_in_multipliers_ =
          std::max(error_in_multipliers_,
                   complementarity_residual(std::abs(y), slack_of(row_limits_, i, point.constraints[i], y)));
    }
  }
  if (!all_finite(gradient_) || std::isnan(error_in_multipliers_)) return kInfinity;
  return std::max(error_in_variables(point.x), error_in_multipliers_);
}

double KktResiduals::error_in_variables(View x) const {
  const bool has_rows = problem_.rows() > 0;
  if (!has_rows && !problem_.bounds.has_limits()) return max_norm(gradient_);
  double worst = 0;
  for (Index j = 0; j < problem_.n; ++j) {
    const double slope = std::abs(gradient_[j]);
    const double room = problem_.bounds.room(j, x[j], -gradient_[j]);
    worst = std::max(worst, has_rows ? stationarity_residual(slope, room, std::abs(cost_gradient_[j]))
                                     : stationarity_residual(slope, room));
  }
  return worst;
}

}  // namespace cordon
