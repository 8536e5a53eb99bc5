#include "methods/derivative_free/rescaling.hpp"

namespace cordon {

Vector sizes_of_variables(const Problem& problem, View x) {
  Vector sizes(x.size(), 1);
  for (Index j = 0; j < problem.n; ++j) {
    const double width = problem.bounds.upper(j) - problem.bounds.lower(j);
    double size = problem.scales.empty() && std::abs(x[j]) > kEpsilon * kEpsilon ? std::abs(x[j]) : 1;
    if (std::isnormal(width)) size = std::min(size, width);
    sizes[j] = std::exp2(std::round(std::log2(size)));
  }
  return sizes;
}

// The product of the factors stays near 1, so the radius keeps its meaning. They are bounded, since a model
// can be wrong and the points have to follow.
bool choose_stretch(SurrogateExpansion& expansion, double radius, Span factors) {
  constexpr double kMostDoublings = 2;
  constexpr double kLeastChange = 1e-12;  // relative to the model as a whole
  expansion.expand_at_centre();
  expansion.build_quadratic();
  if (!expansion.normalize_quadratic(radius)) return false;
  double mean = 0;
  for (Index k = 0; k < std::ssize(factors); ++k) {
    const double change =
        std::abs(expansion.gradient()[k]) + radius * std::abs(expansion.hessian().diagonal(k));
    factors[k] = std::log2(std::max(change, kLeastChange)) / 2;
    mean += factors[k] / static_cast<double>(factors.size());
  }
  for (double& factor : factors)
    factor = std::exp2(std::clamp(std::trunc(factor - mean), -kMostDoublings, kMostDoublings));
  return std::ranges::any_of(factors, [](double factor) { return factor != 1; });
}

}  // namespace cordon
