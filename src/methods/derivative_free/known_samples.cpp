#include "methods/derivative_free/known_samples.hpp"

#include "curvature/interpolation_system.hpp"

namespace cordon {
namespace {

struct KnownSample {
  Point point;
  Vector position;
  double distance;  // from the centre
};

// Those that have values and lie in the space, nearest first.
List<KnownSample> usable_samples(Evaluator& evaluator, const SearchSpace& space) {
  List<KnownSample> samples;
  for (const Point& known : evaluator.problem().known_points.all()) {
    KnownSample sample{known, Vector(space.dimension())};
    if (!evaluator.is_linearly_feasible(known.x) || !evaluator.look_up(sample.point)) continue;
    space.locate(known.x, sample.position);
    sample.distance = distance_between(sample.position, space.centre());
    if (sample.point.has_value() && sample.distance > 0) samples.push_back(std::move(sample));
  }
  std::ranges::stable_sort(samples, {}, &KnownSample::distance);
  return samples;
}

}  // namespace

double radius_of_known_points(Evaluator& evaluator, const SearchSpace& space, Index count) {
  const List<KnownSample> samples = usable_samples(evaluator, space);
  return count <= std::ssize(samples) ? samples[count - 1].distance : kInfinity;
}

// In the system, the centre is point 0 and step k is point k + 1.
void substitute_known_points(Evaluator& evaluator, const SearchSpace& space, const DenseMatrix& steps,
                             double radius, List<Point>& design, Indices& missing) {
  constexpr double kFarthest = 5;      // radii
  constexpr double kLeastGain = 1e-3;  // in the determinant
  InterpolationSystem system(Kernel::quadratic, space.dimension(), steps.cols() + 1);
  Vector position(space.dimension());
  system.place(0, space.centre());
  for (Index k = 0; k < steps.cols(); ++k) {
    combine(position, 1, space.centre(), 1, steps.column(k));
    system.place(k + 1, position);
  }
  if (!system.factor(space.centre(), radius)) return;
  for (KnownSample& sample : usable_samples(evaluator, space)) {
    if (missing.empty() || sample.distance > kFarthest * radius) return;
    system.probe(sample.position);
    const auto gain = [&](Index k) { return system.gain_from_replacing(k + 1); };
    const auto chosen = std::ranges::max_element(missing, {}, gain);
    if (!(gain(*chosen) >= kLeastGain)) continue;
    system.replace(*chosen + 1);
    design.push_back(std::move(sample.point));
    missing.erase(chosen);
  }
}

}  // namespace cordon
