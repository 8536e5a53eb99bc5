// Kelley's method: each step goes to the lowest point of all the planes, in a bounded set.
#include "methods/nonsmooth/subgradient_methods.hpp"
#include "methods/nonsmooth/subgradient_model.hpp"

namespace cordon {
namespace {

// The method never means to drop a plane, so it gets far more room than a bundle needs.
Index generous_capacity(Index n) {
  constexpr Index kLeast = 100;
  constexpr Index kPerVariable = 10;
  constexpr Index kMost = 2000;
  return std::min(kLeast + kPerVariable * n, kMost);
}

// The bounds, with each that is missing replaced by one at a distance from the anchor.
void enclose(const Box& bounds, View anchor, double reach, View x, StepBox& box) {
  box.place(bounds, x, kInfinity);
  for (std::size_t j = 0; j < x.size(); ++j) {
    if (std::isinf(box.lower[j])) box.lower[j] = std::min(0.0, anchor[j] - reach - x[j]);
    if (std::isinf(box.upper[j])) box.upper[j] = std::max(0.0, anchor[j] + reach - x[j]);
  }
}

}  // namespace

// When the planes promise nothing more and yet certify nothing, a wall of our own making is in the way.
void minimize_by_cutting_planes(Context& context, const BundleSettings& settings) {
  constexpr double kReachGrowth = 10;
  const Index n = context.problem.n;
  Progress& progress = context.progress;
  SubgradientModel cuts(context, settings.capacity > 0 ? settings.capacity : generous_capacity(n));
  const Vector anchor = cuts.centre().x;
  double reach = settings.first_length > 0 ? settings.first_length : kReachGrowth * cuts.first_length(0);
  StepBox box;
  Vector step(n);
  while (!progress.finished(cuts.errors()) && !cuts.is_exhausted()) {
    enclose(context.problem.bounds, anchor, reach, cuts.centre().x, box);
    const double promised = cuts.minimize(0, box, step);
    if (promised <= cuts.negligible_decrease()) {
      cuts.certify();
      reach = std::min(kReachGrowth * reach, square(kHuge));
    }
    if (progress.is_converged(cuts.errors())) return;
    double fraction = 1;
    while (!cuts.probe(cuts.centre().x, fraction, step)) {
      fraction /= 2;
      if (fraction < kEpsilon) return;
    }
    progress.record(
        {.radius = reach, .length = fraction * norm(step), .accepted = cuts.move_to_probe_if_lower()});
  }
}

}  // namespace cordon
