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
      curvatures_(outputs_.residuals),
      cost_gradient_(space.dimension()),
      gradient_(space.dimension()),
      hessian_(DenseMatrix(space.dimension(), space.dimension())) {}

void SurrogateExpansion::predict(View step, Span out) {
  combine(position_, 1, space_.centre(), 1, step);
  samples_.surrogate().values_at(position_, out);
  add_scaled(out, -1, modelled_at_centre_);
  add_scaled(out, 1, samples_.values(samples_.centre()));
}

void SurrogateExpansion::expand_at_centre() {
  is_at_centre_ = true;
  fill(offset_, 0);
  samples_.surrogate().values_at(space_.centre(), modelled_at_centre_);
  copy(samples_.values(samples_.centre()), values_);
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
    const View residuals = View(values_).subspan(first, outputs_.residuals);
    loss_.slopes(residuals, Span(weights_).subspan(first, outputs_.residuals));
    loss_.curvatures(residuals, curvatures_);
  }
  multiply(gradients_, weights_, cost_gradient_);
}

// Where a robust loss is flat or concave, the curvature of its quadratic majorizer takes over.
void SurrogateExpansion::add_gauss_newton_term() {
  for (Index i = 0; i < outputs_.residuals; ++i) {
    const Index k = outputs_.of_residual(i);
    const double curvature =
        curvatures_[i] > 0 || values_[k] == 0 ? curvatures_[i] : weights_[k] / values_[k];
    add_outer_product(hessian_.dense(), curvature, gradients_.column(k));
  }
}

void SurrogateExpansion::build_quadratic(View constraint_multipliers, View residual_multipliers) {
  copy(residual_multipliers, Span(weights_).subspan(outputs_.of_residual(0)));
  copy(constraint_multipliers, Span(weights_).subspan(outputs_.of_constraint(0)));
  combine(position_, 1, space_.centre(), 1, offset_);
  samples_.surrogate().hessian_at(position_, weights_, hessian_.dense());
  if (loss_.is_smooth()) add_gauss_newton_term();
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
