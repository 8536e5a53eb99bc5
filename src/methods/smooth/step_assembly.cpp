#include "methods/smooth/step_assembly.hpp"

#include "subproblem/adaptive_step.hpp"
#include "subproblem/compact_step.hpp"

namespace cordon {
namespace {

void refuse_misfits(const Problem& problem, const TrustRegionSettings& settings, bool is_affine) {
  const std::string_view step = kStepNames.at(static_cast<std::size_t>(settings.step));
  if (settings.power > 0 && !takes_regularization(settings.step)) {
    fail(Fault::unsupported, "the step ", quoted(step), " needs a trust region; for regularization choose ",
         "exact, lanczos, cauchy, two_dimensional, bunch_parlett or rook");
  }
  if (problem.preconditioner && !takes_preconditioner(settings.step)) {
    fail(Fault::unsupported, "the step ", quoted(step),
         " cannot use the preconditioner; choose lanczos or steihaug");
  }
  if (is_affine &&
      (problem.preconditioner || settings.power > 0 || settings.step == StepKind::shape_changing)) {
    fail(Fault::unsupported, "affine scaling sets the shape of the region, so it takes no preconditioner, ",
         "regularization or shape-changing norm; choose bound_handling=projected");
  }
}

ProjectedSearch::Effort effort_on_faces(const Problem& problem, const Curvature& curvature) {
  if (problem.n <= kFewVariables) return ProjectedSearch::Effort::thorough;
  return curvature.is_exact() ? ProjectedSearch::Effort::adaptive : ProjectedSearch::Effort::hasty;
}

}  // namespace

StepAssembly::StepAssembly(const Problem& problem, const TrustRegionSettings& settings,
                           const Curvature& curvature, const CompactMatrix* compact) {
  const Box& bounds = problem.bounds;
  const StepKind kind = settings.step;
  const bool is_affine = bounds.has_limits() && settings.bounds != BoundHandling::projected;
  refuse_misfits(problem, settings, is_affine);

  const bool is_global = kind == StepKind::automatic || kind == StepKind::exact;
  if (compact != nullptr && !is_affine && !problem.preconditioner &&
      (is_global || kind == StepKind::shape_changing)) {
    const bool is_euclidean = kind == StepKind::exact || settings.power > 0;
    solver_ = std::make_unique<CompactStep>(
        *compact, is_euclidean ? CompactStep::Norm::euclidean : CompactStep::Norm::shape_changing);
  } else if (kind == StepKind::automatic && settings.has_own_secants() && curvature.learns()) {
    solver_ = std::make_unique<ScaledSubproblem>(
        std::make_unique<AdaptiveStep>(kStepAccuracy, AdaptiveStep::Spectrum::clustered));
  } else {
    solver_ = std::make_unique<ScaledSubproblem>(make_step_solver(kind, kStepAccuracy));
  }

  if (curvature.is_exact()) {
    if (!is_global && kind != StepKind::lanczos) {
      curvature_finder_ =
          std::make_unique<ScaledSubproblem>(make_step_solver(StepKind::automatic, kStepAccuracy));
    }
    escape_.emplace(bounds, curvature_finder_ ? *curvature_finder_ : *solver_);
  }

  if (bounds.has_limits())
    solver_ = confine(std::move(solver_), bounds, settings.bounds, effort_on_faces(problem, curvature));
}

}  // namespace cordon
