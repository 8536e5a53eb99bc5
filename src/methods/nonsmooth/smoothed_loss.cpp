#include "methods/nonsmooth/smoothed_loss.hpp"

#include "problem/assembly.hpp"

namespace cordon {

// In terms of exp(-|t| / mu), which cannot overflow.
Taylor SmoothedLoss::term(double residual) const {
  const double decay = std::exp(-std::abs(residual) / mu);
  const Taylor s{std::abs(residual) + 2 * mu * std::log1p(decay), std::tanh(residual / (2 * mu)),
                 2 * decay / (mu * square(1 + decay))};
  const Taylor phi = loss_.phi(s.value);
  return {loss_.tilt() * residual + phi.value, loss_.tilt() + phi.slope * s.slope,
          phi.curvature * square(s.slope) + phi.slope * s.curvature};
}

double SmoothedLoss::value(View residuals) const {
  double sum = 0;
  for (const double residual : residuals) sum += term(residual).value;
  return sum;
}

void SmoothedLoss::expand(View residuals, const Matrix& jacobian) {
  if (!gram_) {
    if (jacobian.is_dense()) require_dense_memory(jacobian.cols(), jacobian.cols(), 2);
    gram_.emplace(jacobian, nullptr);
    slopes_.resize(jacobian.rows());
    curvatures_.resize(jacobian.rows());
  }
  for (Index i = 0; i < jacobian.rows(); ++i) {
    const Taylor at_residual = term(residuals[i]);
    slopes_[i] = at_residual.slope;
    curvatures_[i] = gram_->is_dense_row(i) ? std::max(0.0, at_residual.curvature) : at_residual.curvature;
  }
  gram_->assign(jacobian, curvatures_);
}

}  // namespace cordon
