// Which parts run when the settings leave that open, and what takes over when they crawl or stick.
#include "curvature/exact_curvature.hpp"
#include "methods/smooth/trust_region.hpp"
#include "problem/derivatives/pattern_discovery.hpp"

namespace cordon {
namespace {

// Up to this size a dense quasi-Newton matrix saves enough evaluations to pay for its factorizations.
constexpr Index kLargestDenseSecant = 200;

// Whether the run so far has left nothing for another to do.
bool is_over(Context& context) {
  if (!context.iterate.has_derivatives) return true;
  const Standing standing{context.iterate.point.cost, 0, context.optimality.measure(context.iterate)};
  const Differences* differences = context.first.differences();
  const double resolution = differences != nullptr ? differences->resolution(context.iterate.point) : 0;
  context.progress.renew_patience();
  return standing.stationarity <= context.progress.goal().tolerance + resolution ||
         context.progress.is_unbounded(standing);
}

// Newton's method in the Euclidean norm, which in a long run takes turns with another means. On a small
// problem that is the norm of |B|, which no bad scaling of the variables upsets. On a large one it is
// secants, which see past ripples on a slope, where Newton's method crawls from each to the next.
void minimize_in_turns(Context& context, const TrustRegionSettings& settings, Curvature& curvature) {
  constexpr Index kFirstSmallTurn = 400;
  constexpr Index kFirstLargeTurn = 120;
  constexpr Index kOtherTurn = 800;
  Progress& progress = context.progress;
  const bool is_small = context.problem.n <= kLargestDenseSecant;
  const bool alternates = settings.step == StepKind::automatic && !context.problem.preconditioner &&
                          (!is_small || settings.radius == RadiusKind::classical);
  TrustRegionSettings in_own_norm = settings;
  in_own_norm.step = StepKind::bunch_parlett;
  const std::string description = context.description;
  double last_best = kInfinity;
  for (Index turn = is_small ? kFirstSmallTurn : kFirstLargeTurn;
       alternates && context.evaluator.best().cost < last_best; turn += turn / 2) {
    last_best = context.evaluator.best().cost;
    progress.limit_turn(turn);
    minimize_with_curvature(context, settings, curvature);
    if (!progress.is_turn_over()) return progress.end_turn_limit();
    progress.limit_turn(kOtherTurn);
    is_small ? minimize_with_curvature(context, in_own_norm, curvature)
             : minimize_with(context, settings, CurvatureKind::lbfgs);
    progress.renew_patience();
    context.description = description + ", in turn with " + (is_small ? "bunch_parlett" : "lbfgs");
  }
  progress.end_turn_limit();
  minimize_with_curvature(context, settings, curvature);
}

// Quasi-Newton steps come first. A problem on which they stall, or crawl, is too ill-conditioned for them,
// and passes to Newton's method with differences of gradients. A large one passes early only if its Hessian
// proves to be sparse.
void minimize_without_hessian(Context& context, const TrustRegionSettings& settings) {
  constexpr Index kLeastTurn = 200;
  const Index n = context.problem.n;
  const bool is_small = n <= kLargestDenseSecant;
  const bool has_gradient = context.first.differences() == nullptr;
  if (is_small || has_gradient)
    context.progress.limit_turn(kLeastTurn + (is_small ? 20 * n : products_to_discover(n)));
  minimize_with(context, settings, is_small ? CurvatureKind::hybrid : CurvatureKind::lbfgs);
  const bool was_cut_short = context.progress.is_turn_over();
  context.progress.end_turn_limit();
  if (is_over(context)) return;
  if (is_small) return minimize_with(context, settings, CurvatureKind::exact);

  DiscoveringCurvature curvature(context.evaluator, context.first);
  const bool is_sparse = has_gradient && curvature.discover(context.iterate, kLeastTurn / 2);
  if (!is_sparse && was_cut_short) {
    minimize_with(context, settings, CurvatureKind::lbfgs);
    if (is_over(context)) return;
  }
  context.description +=
      is_sparse ? ", then a sparse Hessian by differences" : ", then products by differences";
  minimize_with_curvature(context, settings, curvature);
}

// Bold first steps save evaluations, but can carry the iterate into a kink or a pole, where it sticks far
// from stationarity. The run is then repeated once, with short and monotone steps.
void minimize_by_newton(Context& context, TrustRegionSettings settings, Curvature& curvature) {
  Iterate start{context.iterate.point};
  minimize_in_turns(context, settings, curvature);
  const bool was_bold = settings.acceptance == AcceptanceKind::automatic && settings.first_radius == 0 &&
                        settings.bounds == BoundHandling::projected;
  if (!was_bold || is_over(context)) return;
  const double allowance = 100 * kLargestRoundingAllowance;
  if (context.optimality.measure(context.iterate) <= allowance ||
      !(context.iterate.point.cost < start.point.cost))
    return;
  if (!context.first.evaluate(start)) return;
  context.iterate = std::move(start);
  context.description += ", then again with caution";
  settings.acceptance = AcceptanceKind::monotone;
  settings.first_radius = 1;
  minimize_in_turns(context, settings, curvature);
}

}  // namespace

void minimize_by_trust_region(Context& context, const TrustRegionSettings& settings) {
  const Problem& problem = context.problem;
  if (settings.curvature != CurvatureKind::automatic)
    return minimize_with(context, settings, settings.curvature);
  if (settings.step == StepKind::shape_changing)
    return minimize_with(context, settings, CurvatureKind::lbfgs);
  const bool has_values = problem.objective.hessian.values || problem.constraints.hessian.values;
  if (problem.has_hessian() && (has_values || !problem.has_hessian_products())) {
    context.description += "exact curvature";
    MatrixCurvature curvature(context.evaluator, context.first, context.storage);
    return minimize_by_newton(context, settings, curvature);
  }
  if (problem.preconditioner) return minimize_with(context, settings, CurvatureKind::products);
  if (!problem.has_hessian_products()) return minimize_without_hessian(context, settings);
  context.description += "products curvature";
  DiscoveringCurvature curvature(context.evaluator, context.first);
  minimize_by_newton(context, settings, curvature);
}

}  // namespace cordon
