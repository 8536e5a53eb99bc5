#include "methods/nonsmooth/smoothed_loss.hpp"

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

void SmoothedLoss::prepare(const Matrix& jacobian) {
  slopes_.resize(jacobian.rows());
  curvatures_.resize(jacobian.rows());
  Coordinates transposed;
  jacobian.for_each([&](Index i, Index j, Index) { transposed.add(j, i); });
  Indices positions;
  rows_ = compress(jacobian.cols(), jacobian.rows(), transposed, positions);
  slots_.resize(positions.size());
  for (Index slot = 0; slot < std::ssize(positions); ++slot) slots_[positions[slot]] = slot;
  writer_.shape(jacobian.cols(), jacobian.cols(), jacobian.is_dense());
}

void SmoothedLoss::expand(View residuals, const Matrix& jacobian) {
  if (gram_ == nullptr) prepare(jacobian);
  const View entries = jacobian.values();
  writer_.begin();
  for (Index i = 0; i < jacobian.rows(); ++i) {
    const Taylor at_residual = term(residuals[i]);
    slopes_[i] = at_residual.slope;
    curvatures_[i] = at_residual.curvature;
    for (Index a = rows_.starts[i]; a < rows_.starts[i + 1]; ++a) {
      const double weighted = at_residual.curvature * entries[slots_[a]];
      for (Index b = a; b < rows_.starts[i + 1]; ++b)
        writer_.add(rows_.row_of[b], rows_.row_of[a], weighted * entries[slots_[b]]);
    }
  }
  gram_ = &writer_.finish();
}

}  // namespace cordon
