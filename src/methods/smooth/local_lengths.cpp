#include "methods/smooth/local_lengths.hpp"

namespace cordon {
namespace {

double whole_shift(double curvature) { return curvature > 0 ? 0 : std::floor(-curvature) + 1; }

// The sum is in (0, 1] but for rounding.
double shifted(double curvature) {
  return curvature > 0 ? curvature : std::max(curvature + whole_shift(curvature), kEpsilon);
}

}  // namespace

double LocalLengths::gradient() { return norm(model_.free_gradient()); }

double LocalLengths::cauchy() {
  const View g = model_.free_gradient();
  const double slope = norm(g);
  work_.resize(g.size());
  return slope > 0 ? slope / shifted(model_.quadratic().hessian->curvature_along(g, work_) / slope / slope)
                   : 0;
}

double LocalLengths::newton() {
  QuadraticModel free = model_.quadratic();
  free.gradient = model_.free_gradient();
  work_.resize(free.gradient.size());
  newton_point_.find(free, whole_shift(newton_point_.least_eigenvalue(*free.hessian)), work_);
  return norm(work_);
}

double LocalLengths::zhang() {
  return gradient() / shifted(newton_point_.least_eigenvalue(*model_.quadratic().hessian));
}

}  // namespace cordon
