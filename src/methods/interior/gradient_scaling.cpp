#include "methods/interior/gradient_scaling.hpp"

namespace cordon {
namespace {

double factor_for_slope(double largest_slope) {
  constexpr double kModerateSlope = 100;
  constexpr double kLeastFactor = 1e-8;
  return largest_slope > kModerateSlope ? std::max(kLeastFactor, kModerateSlope / largest_slope) : 1;
}

}  // namespace

GradientScaling scale_by_gradients(Context& context) {
  const Problem& problem = context.problem;
  const Matrix& jacobian = context.iterate.derivatives.constraint_jacobian;
  context.optimality.measure(context.iterate);
  const View gradient = context.optimality.cost_gradient();

  GradientScaling largest{0, Vector(problem.rows())};
  for (Index j = 0; j < problem.n; ++j) {
    if (problem.bounds.is_fixed(j)) continue;
    // A slope that is infinite on a bound says nothing about the inside.
    if (std::abs(gradient[j]) < kHuge) largest.cost = std::max(largest.cost, std::abs(gradient[j]));
    if (problem.rows() == 0) continue;
    jacobian.for_each_in_column(j, [&](Index i, Index slot) {
      largest.rows[i] = std::max(largest.rows[i], std::abs(jacobian.values()[slot]));
    });
  }
  std::ranges::transform(largest.rows, largest.rows.begin(), factor_for_slope);
  return {factor_for_slope(largest.cost), std::move(largest.rows)};
}

}  // namespace cordon
