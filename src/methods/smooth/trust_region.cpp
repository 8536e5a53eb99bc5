#include "methods/smooth/trust_region.hpp"

#include "curvature/compact_secant.hpp"
#include "curvature/dense_secant.hpp"
#include "curvature/exact_curvature.hpp"
#include "curvature/hybrid_secant.hpp"
#include "globalization/trust_region_loop.hpp"
#include "methods/smooth/local_lengths.hpp"
#include "methods/smooth/step_assembly.hpp"
#include "methods/smooth/watchdog.hpp"
#include "problem/derivatives/pattern_discovery.hpp"

namespace cordon {
namespace {

// Up to this size a dense quasi-Newton matrix saves enough evaluations to pay for its factorizations.
constexpr Index kLargestDenseSecant = 200;
// Among many variables a second step seldom mends all that the first upset, and costs more than it saves.
constexpr Index kLargestWatchdog = 200;

std::unique_ptr<RadiusRule> make_radius_rule(const TrustRegionSettings& settings, SmoothModel& model) {
  const auto local = [&](double (LocalLengths::*length)()) -> LocalLength {
    return [lengths = std::make_shared<LocalLengths>(model), length] { return (*lengths.*length)(); };
  };
  if (settings.power > 0) return std::make_unique<RegularizationWeight>(settings.power);
  switch (settings.radius) {
    case RadiusKind::classical:
      break;
    case RadiusKind::hei:
      return std::make_unique<HeiRadius>();
    case RadiusKind::fan_yuan:
      return std::make_unique<ProportionalRadius>(local(&LocalLengths::gradient));
    case RadiusKind::retrospective:
      return std::make_unique<RetrospectiveRadius>([&model] { return model.look_back(); });
    case RadiusKind::trs:
      return std::make_unique<AdaptiveRadius>(local(&LocalLengths::cauchy));
    case RadiusKind::trn:
      return std::make_unique<AdaptiveRadius>(local(&LocalLengths::newton));
    case RadiusKind::tri:
      return std::make_unique<AdaptiveRadius>(local(&LocalLengths::gradient));
    case RadiusKind::trz:
      return std::make_unique<AdaptiveRadius>(local(&LocalLengths::zhang));
    case RadiusKind::tro:
      return std::make_unique<CappedRadius>();
  }
  return std::make_unique<ClassicalRadius>();
}

std::unique_ptr<Acceptance> make_acceptance(const TrustRegionSettings& settings, SmoothModel& model,
                                            bool is_exact, bool is_compact, Index n) {
  // The rules of Shi, Zhang and Shen come with a threshold of their own.
  const double least = settings.radius >= RadiusKind::trs ? 0.01 : kLeastAgreement;
  const bool is_free = settings.acceptance == AcceptanceKind::automatic &&
                       settings.radius == RadiusKind::classical && settings.power == 0;
  if (is_free && is_exact && n <= kLargestWatchdog) return std::make_unique<WatchdogAcceptance>(model);
  if (settings.acceptance == AcceptanceKind::backtracking)
    return std::make_unique<BacktrackingAcceptance>(least);
  if (settings.acceptance == AcceptanceKind::nonmonotone || (is_free && (is_exact || is_compact)))
    return std::make_unique<NonmonotoneAcceptance>(least);
  return std::make_unique<MonotoneAcceptance>(least);
}

void start_strictly_inside(Context& context) {
  Point inside = context.iterate.point;
  AffineScaling::move_inside(context.problem.bounds, inside.x);
  if (inside.x == context.iterate.point.x || !context.evaluator.evaluate(inside)) return;
  context.iterate.point = std::move(inside);
  context.iterate.has_derivatives = false;
}

void minimize_with(Context& context, TrustRegionSettings settings, CurvatureKind kind) {
  const Index n = context.problem.n;
  const auto run = [&](auto&& curvature) {
    const CompactMatrix* compact = nullptr;
    if constexpr (std::derived_from<std::remove_cvref_t<decltype(curvature)>, CompactSecant>)
      compact = &curvature.matrix();
    minimize_with_curvature(context, settings, curvature, compact);
  };
  // SR1 and PSB owe their convergence to updates along failed directions too. A differenced gradient is
  // too dear for that.
  const bool needs_failures = kind == CurvatureKind::sr1 || kind == CurvatureKind::psb ||
                              kind == CurvatureKind::lsr1 || kind == CurvatureKind::hybrid;
  if (!settings.rejected_steps && needs_failures) {
    settings.rejected_steps =
        context.first.differences() != nullptr ? RejectedSteps::value : RejectedSteps::gradient;
  }
  const Index memory = std::min(settings.memory, std::max<Index>(n, 10));
  context.description += text(context.description.empty() ? "" : ", then ",
                              kCurvatureNames.at(static_cast<std::size_t>(kind)), " curvature");
  switch (kind) {
    case CurvatureKind::automatic:
    case CurvatureKind::exact:
      return run(MatrixCurvature(context.evaluator, context.first, context.storage));
    case CurvatureKind::products:
      return run(ProductCurvature(context.evaluator, context.first));
    case CurvatureKind::bfgs:
      return run(DenseSecant(n, bfgs_formula()));
    case CurvatureKind::sr1:
      return run(DenseSecant(n, sr1_formula()));
    case CurvatureKind::psb:
      return run(DenseSecant(n, psb_formula()));
    case CurvatureKind::hybrid:
      return run(HybridSecant(n));
    case CurvatureKind::lbfgs:
      return run(LimitedMemory(n, memory, bfgs_formula()));
    case CurvatureKind::lsr1:
      return run(LimitedMemory(n, memory, sr1_formula()));
    case CurvatureKind::subspace:
      return run(SubspaceSecant(n, 2 * memory + 2, bfgs_formula()));
    case CurvatureKind::identity:
      return run(IdentityCurvature(n));
  }
}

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

// Where the Hessian changes much faster than the gradient's trend, as on a rippled slope, Newton's method
// crawls from ripple to ripple and secants see past them. So in a long run on a large problem they take
// turns, for as long as that lowers the cost.
void alternate_with_secants(Context& context, const TrustRegionSettings& settings, Curvature& curvature) {
  constexpr Index kSecantTurn = 800;
  Progress& progress = context.progress;
  const bool alternates = context.problem.n > kLargestDenseSecant && settings.step == StepKind::automatic &&
                          !context.problem.preconditioner;
  const std::string description = context.description;
  double last_best = kInfinity;
  for (Index newton_turn = 120; alternates && context.evaluator.best().cost < last_best;
       newton_turn += newton_turn / 2) {
    last_best = context.evaluator.best().cost;
    progress.limit_turn(newton_turn);
    minimize_with_curvature(context, settings, curvature);
    if (!progress.is_turn_over()) return progress.end_turn_limit();
    progress.limit_turn(kSecantTurn);
    minimize_with(context, settings, CurvatureKind::lbfgs);
    progress.renew_patience();
    context.description = description + ", in turn with lbfgs";
  }
  progress.end_turn_limit();
  minimize_with_curvature(context, settings, curvature);
}

// Bold first steps save evaluations, but can carry the iterate into a kink or a pole, where it sticks far
// from stationarity. The run is then repeated once, with short and monotone steps.
void minimize_by_newton(Context& context, TrustRegionSettings settings, Curvature& curvature) {
  Iterate start{context.iterate.point};
  alternate_with_secants(context, settings, curvature);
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
  minimize_with_curvature(context, settings, curvature);
}

}  // namespace

void minimize_with_curvature(Context& context, const TrustRegionSettings& settings, Curvature& curvature,
                             const CompactMatrix* compact) {
  StepAssembly steps(context.problem, settings, curvature, compact);
  if (settings.bounds != BoundHandling::projected && context.progress.iterations() == 0)
    start_strictly_inside(context);
  SmoothModel model(
      context, curvature, steps.solver(), steps.escape(),
      {settings.first_radius, settings.power, settings.rejected_steps.value_or(RejectedSteps::ignored),
       settings.curvature == CurvatureKind::automatic});
  run_trust_region(
      model, *make_radius_rule(settings, model),
      *make_acceptance(settings, model, curvature.is_exact(), compact != nullptr, context.problem.n),
      context.progress);
}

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
