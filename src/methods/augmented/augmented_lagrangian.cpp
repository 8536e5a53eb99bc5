#include "methods/augmented/augmented_lagrangian.hpp"

#include "methods/shared/multipliers.hpp"

namespace cordon {

AugmentedLagrangian::AugmentedLagrangian(Context& context)
    : context_(context),
      n_(context.problem.n),
      rows_(context),
      curvature_(context),
      multipliers_(warm_row_multipliers(context.problem)),
      position_(n_ + context.problem.rows()),
      gradient_(position_.size()),
      estimate_(context.problem.rows()),
      loss_slopes_(context.problem.residuals.size) {
  constexpr double kPenaltyPerSlope = 10;
  const Problem& problem = context.problem;

  context.kkt.measure(context.iterate);
  penalties_.assign(problem.rows(), kPenaltyPerSlope * std::max(1.0, max_norm(context.kkt.cost_gradient())));
  // A steep row would bend the function by the square of its slope.
  for (Index i = 0; i < problem.rows(); ++i)
    penalties_[i] /= std::max(1.0, context.certifier.row_slopes()[i]);
}

double AugmentedLagrangian::best_slack(const Point& point, Index i) const {
  return std::clamp(point.constraints[i] + multipliers_[i] / penalties_[i], limits().lower(n_ + i),
                    limits().upper(n_ + i));
}

double AugmentedLagrangian::residual(const Point& point, Index i) const {
  return point.constraints[i] - best_slack(point, i);
}

double AugmentedLagrangian::penalty_term(const Point& point) const {
  double sum = 0;
  for (Index i = 0; i < std::ssize(penalties_); ++i) sum += penalties_[i] * square(residual(point, i));
  return sum / 2;
}

double AugmentedLagrangian::value(const Point& point) const {
  double sum = 0;
  for (Index i = 0; i < std::ssize(multipliers_); ++i) sum += multipliers_[i] * residual(point, i);
  return point.cost + sum + penalty_term(point);
}

double AugmentedLagrangian::infeasibility(const Point& point) const {
  double largest = 0;
  for (Index i = 0; i < std::ssize(multipliers_); ++i)
    largest = std::max(largest, std::abs(residual(point, i)));
  return largest;
}

void AugmentedLagrangian::linearize() {
  Iterate& iterate = context_.iterate;

  copy(iterate.point.x, position_);
  multiplier_change_ = 0;
  for (Index i = 0; i < std::ssize(multipliers_); ++i) {
    const double shifted = iterate.point.constraints[i] + multipliers_[i] / penalties_[i];
    position_[n_ + i] = best_slack(iterate.point, i);
    estimate_[i] = penalties_[i] * (shifted - position_[n_ + i]);
    gradient_[n_ + i] = -estimate_[i];

    multiplier_change_ = std::max(multiplier_change_, std::abs(estimate_[i] - multipliers_[i]));
  }
  iterate.constraint_multipliers = estimate_;
  context_.problem.loss().slopes(iterate.point.residuals, loss_slopes_);
  const Span slopes = Span(gradient_).first(n_);
  if (!context_.first.weighted_gradient(iterate.point.x, iterate.derivatives,
                                        {1, loss_slopes_, iterate.constraint_multipliers}, slopes)) {
    fill(gradient_, 0);
  }
}

void AugmentedLagrangian::apply(View v, Span out) const {
  fill(out, 0);
  curvature_.apply(v.first(n_), out.first(n_));
  rows_.add_normal_product(penalties_, v, out);
}

}  // namespace cordon
