#include "methods/constrained/gradient_scaling.hpp"

namespace cordon {
namespace {

double factor_for_slope(double largest_slope) {
  constexpr double kModerateSlope = 100;
  constexpr double kLeastFactor = 1e-8;
  return largest_slope > kModerateSlope ? std::max(kLeastFactor, kModerateSlope / largest_slope) : 1;
}

}  // namespace

double scale_of_cost(Context& context) {
  context.optimality.measure(context.iterate);
  const View gradient = context.optimality.cost_gradient();
  double largest = 0;
  for (Index j = 0; j < context.problem.n; ++j) {
    // A slope that is infinite on a bound says nothing about the inside.
    if (!context.problem.bounds.is_fixed(j) && std::abs(gradient[j]) < kHuge)
      largest = std::max(largest, std::abs(gradient[j]));
  }
  return factor_for_slope(largest);
}

Vector scales_of_rows(const Context& context) {
  const Matrix& jacobian = context.iterate.derivatives.constraint_jacobian;
  const View entries = jacobian.values();
  Vector largest(context.problem.rows());
  jacobian.for_each([&](Index i, Index j, Index slot) {
    if (!context.problem.bounds.is_fixed(j)) largest[i] = std::max(largest[i], std::abs(entries[slot]));
  });
  std::ranges::transform(largest, largest.begin(), factor_for_slope);
  return largest;
}

}  // namespace cordon
