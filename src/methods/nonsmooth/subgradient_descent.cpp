// The subgradient method. It does not descend, so it walks on its own while the iterate keeps the best point.
#include "methods/nonsmooth/subgradient_methods.hpp"
#include "methods/nonsmooth/subgradient_model.hpp"

namespace cordon {
namespace {

double step_length(const SubgradientSteps& steps, double first, Index iteration, double value, double slope) {
  const auto k = static_cast<double>(iteration);
  switch (steps.rule) {
    case SubgradientStep::geometric:  // (14.3.29)
      return first * std::pow(steps.ratio, k);
    case SubgradientStep::diminishing:  // (14.3.14) and (14.3.15)
      return first / (k + 1);
    case SubgradientStep::polyak:  // (14.3.34)
      return steps.relaxation * (value - steps.optimal_value) / slope;
    case SubgradientStep::constant:
      break;
  }
  return first;
}

}  // namespace

void minimize_by_subgradients(Context& context, const BundleSettings& settings,
                              const SubgradientSteps& steps) {
  SubgradientModel cuts(context, settings.capacity);
  Progress& progress = context.progress;
  const double first = cuts.first_length(settings.first_length);
  Vector direction(context.problem.n);
  double caution = 1;  // falls while steps end where f is undefined
  while (!progress.finished(cuts.errors())) {
    const Point& here = cuts.probed();
    for (Index j = 0; j < context.problem.n; ++j) {
      const double slope = cuts.probed_slope()[j];
      direction[j] = context.problem.bounds.blocks(j, here.x[j], slope) ? 0 : -slope;
    }
    const double slope = normalize(direction);
    const double length = caution * step_length(steps, first, progress.iterations(), here.cost, slope);
    if (!(slope > 0 && length > kEpsilon * max_norm(here.x))) break;
    if (steps.rule != SubgradientStep::geometric && cuts.is_exhausted()) break;
    const bool is_defined = cuts.probe(here.x, length, direction);
    caution = is_defined ? 1 : caution / 2;
    progress.record({.length = length, .accepted = is_defined && cuts.move_to_probe_if_lower()});
    cuts.certify_now_and_then();
  }
  cuts.certify();
}

}  // namespace cordon
