#include "methods/nonsmooth/composite.hpp"

#include "globalization/trust_region_loop.hpp"
#include "methods/nonsmooth/composite_model.hpp"

namespace cordon {

LagrangianHessian::Sources composite_curvature(const Problem& problem, std::optional<CurvatureKind> kind) {
  using enum LagrangianHessian::Secants;
  // As many as the active-set method takes; a dense matrix would fill the sparse programs beyond.
  constexpr Index kLargestSecantMatrix = 300;
  if (!kind) return {};
  const bool is_automatic = kind == CurvatureKind::automatic;
  if (kind == CurvatureKind::exact ||
      (is_automatic && problem.has_hessian() && problem.residuals.hessian.layout))
    return {ResidualCurvature::included};
  LagrangianHessian::Sources sources{.secants = kind == CurvatureKind::bfgs  ? bfgs
                                                : kind == CurvatureKind::psb ? psb
                                                                             : sr1,
                                     .first_scale = 0};
  if (is_automatic && problem.n > kLargestSecantMatrix) sources.secants = scalar;
  if (is_automatic && problem.has_hessian() && (problem.objective.is_given() || problem.constraints.size > 0))
    sources.exact = ResidualCurvature::omitted;
  return sources;
}

void minimize_composite(Context& context, const CompositeSettings& settings) {
  LagrangianHessian curvature(context, composite_curvature(context.problem, settings.curvature));
  context.description = text(curvature.description(), settings.corrects ? ", second-order corrections" : "");
  CompositeModel model(context, curvature, settings, context.problem.loss());
  ClassicalRadius region;
  const bool is_free = settings.acceptance == AcceptanceKind::automatic;
  run_trust_region(model, region,
                   *make_acceptance(is_free ? AcceptanceKind::nonmonotone : settings.acceptance),
                   context.progress);
}

}  // namespace cordon
