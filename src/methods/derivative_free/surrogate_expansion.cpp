#include "methods/derivative_free/surrogate_expansion.hpp"

namespace cordon {

SurrogateExpansion::SurrogateExpansion(const SearchSpace& space, SampleSet& samples, const Merit& merit)
    : space_(space),
      samples_(samples),
      outputs_(merit.outputs()),
      loss_(merit.problem().loss()),
      offset_(space.dimension()),
      position_(space.dimension()),
      modelled_at_centre_(outputs_.size()),
      values_(outputs_.size()),
      gradients_(space.dimension(), outputs_.size()),
      weights_(outputs_.size()),
      loss_weights_(outputs_.residuals),
      cost_gradient_(space.dimension()),
      gradient_(space.dimension()),
      hessian_(DenseMatrix(space.dimension(), space.dimension())) {}

void SurrogateExpansion::predict(View step, Span out) {
  combine(position_, 1, space_.centre(), 1, step);
  samples_.surrogate().values_at(position_, out);
  add_scaled(out, -1, modelled_at_centre_);
  add_scaled(out, 1, samples_.centre_values());
}

void SurrogateExpansion::expand_at_centre() {
  is_at_centre_ = true;
  fill(offset_, 0);
  samples_.surrogate().values_at(space_.centre(), modelled_at_centre_);
  copy(samples_.centre_values(), values_);
  differentiate();
}

void SurrogateExpansion::expand_at(View offset) {
  is_at_centre_ = false;
  copy(offset, offset_);
  predict(offset, values_);
  differentiate();
}

void SurrogateExpansion::differentiate() {
  combine(position_, 1, space_.centre(), 1, offset_);
  samples_.surrogate().gradients_at(position_, gradients_);
  fill(weights_, 0);
  weights_[0] = 1;
  if (const Index first = outputs_.of_residual(0); outputs_.residuals > 0 && loss_.is_smooth()) {
    loss_weights_.evaluate(loss_, View(values_).subspan(first, outputs_.residuals), 1);
    copy(loss_weights_.slopes, Span(weights_).subspan(first));
  }
  multiply(gradients_, weights_, cost_gradient_);
}

void SurrogateExpansion::add_gauss_newton_term() {
  weighted_jacobian_.resize(outputs_.residuals, space_.dimension());
  for (Index i = 0; i < outputs_.residuals; ++i) {
    const double root = std::sqrt(loss_weights_.curvatures[i]);
    const View gradient = gradients_.column(outputs_.of_residual(i));
    for (Index k = 0; k < space_.dimension(); ++k) weighted_jacobian_(i, k) = root * gradient[k];
  }
  assign_gram(gram_, weighted_jacobian_);
  mirror_lower(gram_);
  add_scaled(hessian_.values(), 1, gram_.values());
}

void SurrogateExpansion::build_quadratic(View constraint_multipliers, View residual_multipliers) {
  copy(residual_multipliers, Span(weights_).subspan(outputs_.of_residual(0)));
  copy(constraint_multipliers, Span(weights_).subspan(outputs_.of_constraint(0)));
  combine(position_, 1, space_.centre(), 1, offset_);
  samples_.surrogate().hessian_at(position_, weights_, hessian_.dense());
  if (outputs_.residuals > 0 && loss_.is_smooth()) add_gauss_newton_term();
  if (is_at_centre_) return copy(cost_gradient_, gradient_);
  hessian_.apply(offset_, gradient_);
  combine(gradient_, 1, cost_gradient_, -1, gradient_);
}

bool SurrogateExpansion::normalize_quadratic(double radius) {
  constexpr double kLeastSlopePerCurvature = 1e-6;
  const Span hessian = hessian_.values();
  const double size = std::max(max_norm(gradient_), kLeastSlopePerCurvature * radius * max_norm(hessian));
  if (!std::isnormal(size) || !all_finite(gradient_) || !all_finite(hessian)) return false;
  scale(gradient_, 1 / size);
  scale(hessian, 1 / size);
  return true;
}

}  // namespace cordon
