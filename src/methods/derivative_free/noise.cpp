#include "methods/derivative_free/noise.hpp"

#include "methods/derivative_free/search_space.hpp"

namespace cordon {

// Along so short a line a smooth function is a parabola to within rounding. So the third differences are
// noise alone, with 20 times its variance.
Noise measure_noise(Evaluator& evaluator, SearchSpace& space, const Point& centre) {
  constexpr Index kPoints = 4;
  constexpr double kLineLength = 5e-7;
  constexpr double kVarianceOfThirdDifference = 20;
  constexpr double kHarmlessNoise = 1e-9;  // gives central differences an error of about 1e-4
  Vector line(space.dimension());
  Vector step(space.dimension());
  fill_scrambled(line);
  scale(line, kLineLength);
  space.project(line);
  List<Point> points(kPoints, centre);
  for (Index k = 0; k < kPoints; ++k) {
    assign_scaled(step, static_cast<double>(k + 1) / kPoints, line);
    space.displace(step, points[k].x);
  }
  evaluator.evaluate_all(points);

  Vector table{centre.cost};
  for (const Point& point : points) table.push_back(point.cost);
  for (int order = 0; order < 3; ++order) {
    for (std::size_t k = 0; k + 1 < table.size(); ++k) table[k] = table[k + 1] - table[k];
    table.pop_back();
  }
  const double level = max_norm(table) / std::sqrt(kVarianceOfThirdDifference);
  const double size = std::abs(centre.cost);
  if (!(level > kHarmlessNoise * std::max(1.0, size))) return {};
  // Relative noise is the safer guess, since it never ends a run early as the cost falls to zero.
  return size > level ? Noise{.relative = level / size} : Noise{.absolute = level};
}

}  // namespace cordon
