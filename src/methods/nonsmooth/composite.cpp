#include "methods/nonsmooth/composite.hpp"

#include "globalization/trust_region_loop.hpp"
#include "methods/nonsmooth/composite_model.hpp"

namespace cordon {
namespace {

std::unique_ptr<Acceptance> composite_acceptance(AcceptanceKind kind) {
  if (kind == AcceptanceKind::backtracking) return std::make_unique<BacktrackingAcceptance>();
  if (kind == AcceptanceKind::monotone) return std::make_unique<MonotoneAcceptance>();
  return std::make_unique<NonmonotoneAcceptance>();
}

}  // namespace

void minimize_composite(Context& context, const CompositeSettings& settings) {
  CompositeCurvature curvature(context, settings.curvature);
  context.description = text(curvature.name(), settings.corrects ? ", second-order corrections" : "");
  CompositeModel model(context, curvature, settings);
  ClassicalRadius region;
  run_trust_region(model, region, *composite_acceptance(settings.acceptance), context.progress);
}

}  // namespace cordon
