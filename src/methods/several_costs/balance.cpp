#include "methods/several_costs/balance.hpp"

namespace cordon {

// Slopes alone would not do, since the iterate may be the minimizer of one cost.
Vector balance_costs(Context& context) {
  constexpr double kShareOfSize = 0.1;
  const Point& point = context.iterate.point;
  Point nearby = point;
  fill_scrambled(nearby.x);
  Vector sizes(point.x.size());
  for (Index j = 0; j < std::ssize(sizes); ++j) {
    sizes[j] = std::max(1.0, std::abs(point.x[j]));
    nearby.x[j] = point.x[j] + kShareOfSize * sizes[j] * nearby.x[j];
  }
  Vector factors(point.residuals.size());
  add_terms(context.iterate.derivatives.residual_jacobian, sizes, factors);
  const bool has_values = context.evaluator.evaluate(nearby);
  for (Index i = 0; i < std::ssize(factors) && has_values; ++i)
    factors[i] = std::max(factors[i],
                          std::min(std::abs(nearby.residuals[i] - point.residuals[i]), kHuge) / kShareOfSize);
  const double largest = max_norm(factors);
  for (double& factor : factors)
    factor = factor > 0 ? nearest_power_of_two(std::min(largest / factor, kHuge)) : 1;
  return factors;
}

}  // namespace cordon
