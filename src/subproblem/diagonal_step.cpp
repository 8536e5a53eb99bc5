#include "subproblem/diagonal_step.hpp"

namespace cordon {

// The multiplier is written base + t, with base at the pole, so that t keeps its relative accuracy however
// near the hard case the model is.
Step minimize_diagonal(View curvatures, View gradient, const Region& region, Span step) {
  constexpr int kMostIterations = 100;
  const Index n = std::ssize(step);
  if (n == 0) return {};
  const Index least = std::ranges::min_element(curvatures) - curvatures.begin();
  const double base = std::max(0.0, -curvatures[least]);

  double t = 0;
  for (Index i = 0; i < n; ++i)
    t = std::max(t, region.one_pole_root(std::abs(gradient[i]), curvatures[i] + base, base));

  // Newton's method on 1 / |s|, which rises to the root from this lower bound.
  double length = 0;
  for (int iteration = 0; iteration < kMostIterations; ++iteration) {
    for (Index i = 0; i < n; ++i) step[i] = gradient[i] == 0 ? 0 : -gradient[i] / (curvatures[i] + base + t);
    length = norm(step);
    if (length <= region.length_for(base + t) * (1 + 2 * kEpsilon)) break;
    double inverse_gap = 0;
    for (Index i = 0; i < n; ++i) {
      if (step[i] != 0) inverse_gap += square(step[i] / length) / (curvatures[i] + base + t);
    }
    const double advance = region.one_pole_root(length / inverse_gap, 1 / inverse_gap, base + t);
    if (t + advance == t) break;
    t += advance;
  }

  if (t == 0 && base > 0) {  // the hard case
    const double target = region.length_for(base);
    step[least] = std::sqrt(std::max(0.0, (target - length) * (target + length)));
    length = target;
  }
  const double multiplier = base + t;
  return {length, (multiplier * length * length - dot(step, gradient)) / 2, multiplier, multiplier > 0};
}

}  // namespace cordon
