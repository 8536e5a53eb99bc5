#include "subproblem/region.hpp"

namespace cordon {

double Region::one_pole_root(double size, double gap, double base) const {
  if (is_ball()) return std::max(0.0, size / radius_ - gap);
  if (gap < 0) return -gap + one_pole_root(size, 0, base - gap);
  if (size <= gap * length_for(base)) return 0;

  // With u = log t, the equation log(gap + t) + exponent * log((base + t) / weight) = log(size) is convex
  // and nearly linear. Newton's method descends to its root from the one for gap = base = 0.
  constexpr int kMostIterations = 100;
  const double exponent = 1 / (power_ - 2);
  double t = std::exp((std::log(size) + exponent * std::log(weight_)) / (1 + exponent));
  for (int iteration = 0; iteration < kMostIterations && t > 0; ++iteration) {
    const double excess = std::log((gap + t) / size) + exponent * std::log((base + t) / weight_);
    const double move = excess / (t / (gap + t) + exponent * t / (base + t));
    t *= std::exp(-move);
    if (move <= 4 * kEpsilon) break;
  }
  return t;
}

}  // namespace cordon
