#include "methods/augmented/augmented_lagrangian.hpp"

#include "methods/shared/multipliers.hpp"

namespace cordon {

AugmentedLagrangian::AugmentedLagrangian(Context& context)
    : context_(context),
      n_(context.problem.n),
      limits_(context.problem.bounds.followed_by(n_, context.evaluator.row_limits(), context.problem.rows())),
      multipliers_(warm_row_multipliers(context.problem)),
      position_(n_ + context.problem.rows()),
      gradient_(position_.size()),
      loss_(context.problem.residuals.size),
      residual_values_(context.problem.residuals.size),
      product_(n_) {
  constexpr double kPenaltyPerSlope = 10;
  const Problem& problem = context.problem;
  for (Vector* vector : {&estimate_, &row_values_}) vector->resize(problem.rows());

  context.kkt.measure(context.iterate);
  penalties_.assign(problem.rows(), kPenaltyPerSlope * std::max(1.0, max_norm(context.kkt.cost_gradient())));
  // A steep row would bend the function by the square of its slope.
  for (Index i = 0; i < problem.rows(); ++i)
    penalties_[i] /= std::max(1.0, context.certifier.row_slopes()[i]);

  if (problem.has_hessian() && !problem.has_hessian_products()) {
    matrix_.emplace(context.evaluator, context.first, context.storage);
  } else {
    products_.emplace(context.evaluator, context.first);
  }
}

double AugmentedLagrangian::best_slack(const Point& point, Index i) const {
  return std::clamp(point.constraints[i] + multipliers_[i] / penalties_[i], limits_.lower(n_ + i),
                    limits_.upper(n_ + i));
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
    row_values_[i] = penalties_[i] * (row_values_[i] - v[n_ + i]);
    out[n_ + i] = -row_values_[i];
  }
  if (context_.first.constraint_product(at.point.x, at.derivatives, Transpose::yes, row_values_, product_))
    add_scaled(out.first(n_), 1, product_);
}

}  // namespace cordon
