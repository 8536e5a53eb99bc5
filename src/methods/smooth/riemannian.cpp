#include "methods/smooth/riemannian.hpp"

#include "curvature/exact_curvature.hpp"
#include "curvature/tangent_curvature.hpp"
#include "globalization/acceptance.hpp"
#include "globalization/trust_region_loop.hpp"
#include "methods/smooth/step_assembly.hpp"

namespace cordon {

void minimize_by_riemannian_trust_region(Context& context, double first_radius) {
  constexpr double kLeastAcceptedRatio = 0.1;
  constexpr double kFirstShareOfSize = 0.125;
  const Problem& problem = context.problem;
  const auto run = [&](Curvature&& ambient) {
    TangentCurvature curvature(ambient, problem.manifolds, context.iterate);
    StepAssembly steps(problem, {.step = StepKind::steihaug}, curvature, nullptr);
    // Conjugate gradients stop at a residual of |g|^2, which makes the rate quadratic.
    SmoothModel model(context, curvature, steps.solver(), steps.escape(), {.is_forcing_linear = true});
    CappedRadius region(
        first_radius > 0 ? first_radius : kFirstShareOfSize * std::max(1.0, norm(context.iterate.point.x)),
        kHuge);
    MonotoneAcceptance acceptance(kLeastAcceptedRatio);
    run_trust_region(model, region, acceptance, context.progress);
  };
  context.description = "truncated conjugate gradients";
  const bool has_values = problem.objective.hessian.values || problem.constraints.hessian.values;
  has_values && !problem.has_hessian_products()
      ? run(MatrixCurvature(context.evaluator, context.first, context.storage))
      : run(ProductCurvature(context.evaluator, context.first));
}

}  // namespace cordon
