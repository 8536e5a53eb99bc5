#include "methods/derivative_free/sampling_run.hpp"

#include "globalization/trust_region_loop.hpp"
#include "methods/derivative_free/initial_design.hpp"
#include "methods/derivative_free/interpolation_model.hpp"

namespace cordon {
namespace {

// The first steps of a fit may be this much longer than its first samples are apart.
constexpr double kReachOfFit = 10;

// Any decrease is taken, since the point has been paid for. A point without a value may be an accident, so
// shorter steps are tried before the region is blamed.
class AnyDecrease final : public Acceptance {
 public:
  Trial judge(Model& model, const Step& step) override {
    for (const double fraction : {1.0, 0.9, 0.5}) {
      const double decrease = model.try_step(fraction);
      if (decrease > -kInfinity)
        return {decrease > 0, decrease, decrease / (fraction * step.decrease), fraction};
    }
    return {.fraction = 0.5};
  }
};

// More points than Powell's 2n + 1 save evaluations, and cost none, since the steps supply them. They cost
// time, so their number stays proportional to n.
Index most_points(const DerivativeFreeSettings& settings, Index points_per_dimension, Index n) {
  constexpr Index kCheapCount = 120;
  constexpr Index kMostPointsPerTerm = 20;
  const Index terms = (n + 1) * (n + 2) / 2;
  const Index usual = std::min({points_per_dimension * n + 1, std::max(2 * n + 1, kCheapCount), terms});
  if (interpolates_quadratics(settings.kernel))
    return std::clamp(settings.points > 0 ? settings.points : usual, n + 1, terms);
  return std::clamp(settings.points > 0 ? settings.points : 2 * usual, n + 1, kMostPointsPerTerm * terms);
}

// Residuals and constraints give a step its curvature from slopes alone, so n + 1 points start them off.
// A Hessian for each residual would take much memory, and measures no better for remembering.
SampleSet::Shape shape_of_samples(const Problem& problem, const DerivativeFreeSettings& settings, Index n) {
  constexpr Index kPointsPerDimension = 6;
  constexpr Index kPointsPerDimensionOfFit = 3;
  const bool fits = is_fit(problem);
  const Index capacity = most_points(settings, fits ? kPointsPerDimensionOfFit : kPointsPerDimension, n);
  const Index for_slopes = n + 1;
  const Index for_curvature = std::min(capacity, 2 * n + 1);
  const Index least = fits ? for_slopes : for_curvature;
  return {.kernel = settings.kernel,
          .has_memory = !fits && settings.kernel != Kernel::cubic && capacity > for_slopes,
          .first = fits || problem.rows() > 0 ? for_slopes : for_curvature,
          .least = settings.kernel == Kernel::regression ? std::max(least, capacity / 2) : least,
          .capacity = capacity};
}

// Far from a minimizer the moves that gain one by one mostly gain together, and their sum goes sqrt(n) times
// as far as the first step in the region could.
void try_combined_move(Evaluator& evaluator, SearchSpace& space, std::span<const Point> design,
                       SampleSet& samples, double radius) {
  Point point = design.front();
  if (!combine_gainful_moves(space, design, point.x) || !evaluator.evaluate(point)) return;
  if (!samples.is_wild(point.cost - design.front().cost, 0)) samples.include(point, radius);
}

}  // namespace

bool run_on_samples(Context& context, const DerivativeFreeSettings& settings, SearchSpace& space,
                    double radius) {
  const SampleSet::Shape shape = shape_of_samples(context.problem, settings, space.dimension());
  Merit merit(context.problem);
  SampleSet samples(space, merit, shape);
  space.centre_on(context.iterate.point);
  const List<Point> design =
      sample_initial_design(context.evaluator, space, context.iterate.point, radius, shape.first);
  samples.assign(design, radius);
  if (samples.is_sound() && context.problem.linear.size() == 0) {
    if (const auto stretch = stretch_to_fill(samples.system(), space.centre(), radius))
      samples.stretch(*stretch, radius);
  }

  if (samples.is_sound() && !is_fit(context.problem) && context.problem.rows() == 0)
    try_combined_move(context.evaluator, space, design, samples, radius);
  if (!samples.is_sound()) return false;

  ResolutionRadius region(is_fit(context.problem) ? kReachOfFit * radius : radius, radius,
                          settings.final_resolution);
  InterpolationModel model(context, {space, merit, samples, region}, settings);
  AnyDecrease acceptance;
  context.progress.reset_stagnation();
  run_trust_region(model, region, acceptance, context.progress);
  return model.is_at_edge();
}

}  // namespace cordon
