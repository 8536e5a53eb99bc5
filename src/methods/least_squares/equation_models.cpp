#include "methods/least_squares/equation_models.hpp"

namespace cordon {

double NormModel::in_norm(double decrease) const {
  if (!std::isfinite(decrease)) return decrease;
  const double before = residual_norm();
  return 2 * decrease / (before + std::sqrt(std::max(0.0, before * before - 2 * decrease)));
}

Step NormModel::propose(double radius) {
  Step step = FitModel::propose(radius);
  if (step.decrease > 0) step.decrease = in_norm(step.decrease);
  step.slope /= residual_norm();
  return step;
}

Step TwoStepModel::propose(double radius) {
  const Step first = FitModel::propose(radius);
  if (!(first.decrease > 0) || !std::isfinite(evaluate_step(1, step_, trial_))) return first;
  const double second_radius = radius * std::pow(norm(trial_.residuals) / residual_norm(), exponent_);
  if (!(second_radius > 0)) return first;
  gradient_for(trial_.residuals, gradient_);
  second_step_.resize(step_.size());
  proposal_.decrease += fit_.minimize_from(trial_.x, gradient_, second_radius, second_step_).decrease;
  add_scaled(step_, 1, second_step_);
  return proposal_;
}

bool TensorModel::accept() {
  if (!FitModel::accept()) return false;
  back_.resize(step_.size());
  assign_scaled(back_, -1, step_);
  find_nonlinearity(back_, trial_, bending_);
  const double distance = normalize(back_);
  scale(bending_, 1 / distance / distance);
  return true;
}

// The step is d = newton + b^2 correction, where b = s'd: one quadratic equation in b. Its root nearer the
// Newton step is taken, or else the b at which it comes closest to one.
Step TensorModel::propose(double radius) {
  const Step newton = FitModel::propose(radius);
  if (!(newton.decrease > 0) || back_.empty()) return newton;
  gradient_for(bending_, correction_);
  if (!fit_.solve_like_last(correction_)) return newton;
  const double constant = dot(back_, step_);
  const double leading = dot(back_, correction_);
  const double discriminant = 1 - 4 * leading * constant;
  const double b = discriminant >= 0 ? 2 * constant / (1 + std::sqrt(discriminant)) : 1 / (2 * leading);
  candidate_.resize(step_.size());
  combine(candidate_, 1, step_, b * b, correction_);
  const double length = fit_.length_of(candidate_);
  if (length > radius) scale(candidate_, radius / length);
  context_.problem.bounds.clip_step(point().x, candidate_);

  modelled_.resize(bending_.size());
  context_.first.residual_product(point().x, context_.iterate.derivatives, Transpose::no, candidate_,
                                  modelled_);
  add_scaled(modelled_, square(dot(back_, candidate_)), bending_);
  const double decrease = -dot(modelled_, point().residuals) - dot(modelled_, modelled_) / 2;
  if (!(decrease >= newton.decrease / 2)) return newton;
  copy(candidate_, step_);
  return proposal_ = {std::min(length, radius), decrease, newton.multiplier, length >= radius,
                      dot(context_.kkt.gradient(), step_)};
}

// Sun and Yuan (2006), (5.1.21) and (5.6.36), for the step in step_.
void SecantJacobianModel::update_jacobian(const Point& from, const Point& to) {
  Matrix& jacobian = context_.iterate.derivatives.residual_jacobian;
  miss_.resize(to.residuals.size());
  jacobian.apply(step_, miss_);
  for (std::size_t i = 0; i < miss_.size(); ++i) miss_[i] = to.residuals[i] - from.residuals[i] - miss_[i];
  row_lengths_.assign(miss_.size(), 0);
  jacobian.for_each([&](Index i, Index j, Index) { row_lengths_[i] += square(step_[j]); });
  const Span values = jacobian.values();
  jacobian.for_each([&](Index i, Index j, Index slot) {
    if (row_lengths_[i] > 0) values[slot] += miss_[i] * step_[j] / row_lengths_[i];
  });
  context_.iterate.has_derivatives = false;
}

bool SecantJacobianModel::renew_derivatives() {
  constexpr double kPoorRatio = 0.1;
  poor_steps_ = trial_.cost - point().cost < kPoorRatio * proposal_.decrease ? poor_steps_ + 1 : 0;
  // Near a minimizer that is no root, the gradient J'r is smaller than the error of any update.
  constexpr double kSlightGain = 1e-6;
  if (poor_steps_ >= 2 || proposal_.decrease < kSlightGain * point().cost)
    return poor_steps_ = 0, FitModel::renew_derivatives();
  update_jacobian(trial_, point());
  return true;
}

bool SecantJacobianModel::refresh() {
  if (context_.iterate.has_derivatives || !context_.first.evaluate(context_.iterate)) return false;
  poor_steps_ = 0;
  measure();
  return true;
}

void SecantJacobianModel::reject() {
  if (++poor_steps_ >= 2) refresh();
}

bool SecantJacobianModel::refine() {
  return !context_.progress.is_at_root() && (refresh() || FitModel::refine());
}

}  // namespace cordon
