// One run, from the parts that the settings name.
#include "methods/smooth/trust_region.hpp"

#include "curvature/compact_secant.hpp"
#include "curvature/dense_secant.hpp"
#include "curvature/exact_curvature.hpp"
#include "curvature/hybrid_secant.hpp"
#include "curvature/tangent_curvature.hpp"
#include "globalization/trust_region_loop.hpp"
#include "methods/smooth/step_assembly.hpp"
#include "methods/smooth/watchdog.hpp"

namespace cordon {
namespace {

std::unique_ptr<Acceptance> chosen_acceptance(const TrustRegionSettings& settings, SmoothModel& model,
                                              bool is_exact, bool is_compact, Index n) {
  const bool is_free = settings.acceptance == AcceptanceKind::automatic &&
                       settings.radius == RadiusKind::classical && settings.power == 0;
  // Among many variables a second step seldom mends all that the first upset, and costs more than it saves.
  if (is_free && is_exact && n <= kFewVariables) return std::make_unique<WatchdogAcceptance>(model);
  const bool may_climb = is_free && (is_exact || is_compact);
  return make_acceptance(may_climb ? AcceptanceKind::nonmonotone : settings.acceptance,
                         least_ratio_of(settings.radius));
}

CurvatureKind chosen_curvature(const Problem& problem, const TrustRegionSettings& settings) {
  if (settings.curvature != CurvatureKind::automatic) return settings.curvature;
  if (settings.step == StepKind::shape_changing) return CurvatureKind::lbfgs;
  const bool has_values = problem.objective.hessian.values || problem.constraints.hessian.values;
  if (problem.has_hessian() && (has_values || !problem.has_hessian_products())) return CurvatureKind::exact;
  if (problem.preconditioner) return CurvatureKind::products;
  if (problem.has_hessian_products())
    return problem.manifolds.empty() ? CurvatureKind::discovered : CurvatureKind::products;
  return problem.n <= kFewVariables ? CurvatureKind::hybrid : CurvatureKind::lbfgs;
}

}  // namespace

void minimize_with_curvature(Context& context, const TrustRegionSettings& settings, Curvature& curvature,
                             const CompactMatrix* compact) {
  StepAssembly steps(context.problem, settings, curvature, compact);
  start_inside(context, settings.bounds);
  SmoothModel model(context, curvature, steps.solver(), steps.escape(),
                    {settings.first_radius, settings.power,
                     settings.rejected_steps.value_or(RejectedSteps::ignored), settings.has_own_secants()});
  const std::unique_ptr<RadiusRule> region = settings.power > 0
                                                 ? std::make_unique<RegularizationWeight>(settings.power)
                                                 : make_radius_rule(settings.radius, model);
  run_trust_region(
      model, *region,
      *chosen_acceptance(settings, model, curvature.is_exact(), compact != nullptr, context.problem.n),
      context.progress);
}

void minimize_by_trust_region(Context& context, TrustRegionSettings settings) {
  const CurvatureKind kind = chosen_curvature(context.problem, settings);
  const Index n = context.problem.n;
  const auto run = [&](auto&& curvature) {
    if (!context.problem.manifolds.empty()) {
      TangentCurvature tangent(curvature, context.problem.manifolds, context.iterate);
      return minimize_with_curvature(context, settings, tangent);
    }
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
  context.description = text(kCurvatureNames.at(static_cast<std::size_t>(kind)), " curvature");
  LearntMatrix& learnt = context.learnt;
  switch (kind) {
    case CurvatureKind::automatic:
    case CurvatureKind::exact:
      return run(MatrixCurvature(context.evaluator, context.first, context.storage));
    case CurvatureKind::products:
      return run(ProductCurvature(context.evaluator, context.first));
    case CurvatureKind::discovered: {
      DiscoveringCurvature curvature(context.evaluator, context.first);
      // Differenced products are dear, so the pattern is worth seeking at once.
      constexpr Index kMostGradientsPerHessian = 100;
      context.require_derivatives();
      if (!context.problem.has_hessian_products() && context.first.differences() == nullptr)
        curvature.discover(context.iterate, kMostGradientsPerHessian);
      return run(curvature);
    }
    case CurvatureKind::bfgs:
      return run(*learnt.resume_or_make<DenseSecant>(n, bfgs_formula()));
    case CurvatureKind::sr1:
      return run(*learnt.resume_or_make<DenseSecant>(n, sr1_formula()));
    case CurvatureKind::psb:
      return run(*learnt.resume_or_make<DenseSecant>(n, psb_formula()));
    case CurvatureKind::hybrid:
      return run(*learnt.resume_or_make<HybridSecant>(n));
    case CurvatureKind::lbfgs:
      return run(*learnt.resume_or_make<LimitedMemory>(n, memory, bfgs_formula()));
    case CurvatureKind::lsr1:
      return run(*learnt.resume_or_make<LimitedMemory>(n, memory, sr1_formula()));
    case CurvatureKind::subspace:
      return run(*learnt.resume_or_make<SubspaceSecant>(n, 2 * memory + 2, bfgs_formula()));
    case CurvatureKind::identity:
      return run(IdentityCurvature(n));
  }
}

}  // namespace cordon
