#include "methods/augmented/augmented_lagrangian.hpp"

#include "methods/shared/multipliers.hpp"

namespace cordon {

AugmentedLagrangian::AugmentedLagrangian(Context& context)
    : context_(context),
      n_(context.problem.n),
      multipliers_(warm_row_multipliers(context.problem)),
      position_(n_ + context.problem.rows()),
      gradient_(position_.size()),
      loss_(context.problem.residuals.size),
      residual_values_(context.problem.residuals.size),
      product_(n_) {
  constexpr double kPenaltyPerSlope = 10;
  const Problem& problem = context.problem;
  for (Vector* vector : {&row_scales_, &estimate_, &row_values_}) vector->resize(problem.rows());
  measure_rows();

  for (Index i = 0; i < problem.rows(); ++i) multipliers_[i] /= row_scales_[i];
  context.kkt.measure(context.iterate);
  penalties_.assign(problem.rows(), kPenaltyPerSlope * std::max(1.0, max_norm(context.kkt.cost_gradient())));

  if (problem.has_hessian() && !problem.has_hessian_products()) {
    matrix_.emplace(context.evaluator, context.first, context.storage);
  } else {
    products_.emplace(context.evaluator, context.first);
  }
}

// Scales long rows down to about unit length, which a few products with scrambled vectors show.
void AugmentedLagrangian::measure_rows() {
  constexpr int kProbes = 3;
  const Iterate& iterate = context_.iterate;
  Vector lengths(row_scales_.size(), 1);
  for (int probe = 0; probe < kProbes; ++probe) {
    fill_scrambled(product_, probe);
    if (!context_.first.constraint_product(iterate.point.x, iterate.derivatives, Transpose::no, product_,
                                           row_values_))
      continue;
    for (std::size_t i = 0; i < lengths.size(); ++i)
      lengths[i] = std::max(lengths[i], std::abs(row_values_[i]));
  }
  for (std::size_t i = 0; i < lengths.size(); ++i) row_scales_[i] = 1 / lengths[i];
  Box slack_limits = context_.evaluator.row_limits();
  slack_limits.divide(lengths);
  limits_ = context_.problem.bounds.followed_by(n_, slack_limits, std::ssize(lengths));
}

double AugmentedLagrangian::best_slack(const Point& point, Index i) const {
  return std::clamp(row_scales_[i] * point.constraints[i] + multipliers_[i] / penalties_[i],
                    limits_.lower(n_ + i), limits_.upper(n_ + i));
}

double AugmentedLagrangian::residual(const Point& point, Index i) const {
  return row_scales_[i] * point.constraints[i] - best_slack(point, i);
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
  iterate.constraint_multipliers.resize(multipliers_.size());
  copy(iterate.point.x, position_);
  multiplier_change_ = 0;
  for (Index i = 0; i < std::ssize(multipliers_); ++i) {
    const double shifted = row_scales_[i] * iterate.point.constraints[i] + multipliers_[i] / penalties_[i];
    position_[n_ + i] = best_slack(iterate.point, i);
    estimate_[i] = penalties_[i] * (shifted - position_[n_ + i]);
    gradient_[n_ + i] = -estimate_[i];
    iterate.constraint_multipliers[i] = row_scales_[i] * estimate_[i];
    multiplier_change_ = std::max(multiplier_change_, std::abs(estimate_[i] - multipliers_[i]));
  }
  loss_.evaluate(context_.problem.loss(), iterate.point.residuals, 1);
  const Span slopes = Span(gradient_).first(n_);
  if (!context_.first.weighted_gradient(iterate.point.x, iterate.derivatives,
                                        {1, loss_.slopes, iterate.constraint_multipliers}, slopes)) {
    fill(gradient_, 0);
  }
}

void AugmentedLagrangian::evaluate_hessian() {
  const Weights weights{1, {}, context_.iterate.constraint_multipliers};
  if (matrix_) matrix_->evaluate(context_.iterate, weights);
  if (products_) products_->move_to(context_.iterate, weights);
}

void AugmentedLagrangian::add_gauss_newton_product(View dx, Span out) const {
  const Iterate& at = context_.iterate;
  if (!context_.first.residual_product(at.point.x, at.derivatives, Transpose::no, dx, residual_values_))
    return;
  for (std::size_t i = 0; i < residual_values_.size(); ++i) residual_values_[i] *= loss_.curvatures[i];
  if (context_.first.residual_product(at.point.x, at.derivatives, Transpose::yes, residual_values_, product_))
    add_scaled(out, 1, product_);
}

// A term whose product is undefined is left out, and the region guards what remains.
void AugmentedLagrangian::apply(View v, Span out) const {
  const Iterate& at = context_.iterate;
  const View dx = v.first(n_);
  fill(out, 0);
  if (matrix_) matrix_->matrix().apply(dx, out.first(n_));
  if (products_) products_->apply(dx, out.first(n_));
  if (!residual_values_.empty()) add_gauss_newton_product(dx, out.first(n_));
  if (!context_.first.constraint_product(at.point.x, at.derivatives, Transpose::no, dx, row_values_)) return;
  for (Index i = 0; i < std::ssize(row_values_); ++i) {
    const double pull = penalties_[i] * (row_scales_[i] * row_values_[i] - v[n_ + i]);
    out[n_ + i] = -pull;
    row_values_[i] = row_scales_[i] * pull;
  }
  if (context_.first.constraint_product(at.point.x, at.derivatives, Transpose::yes, row_values_, product_))
    add_scaled(out.first(n_), 1, product_);
}

}  // namespace cordon
