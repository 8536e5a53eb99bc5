#include "methods/smooth/bound_handling.hpp"

#include "subproblem/affine_scaling.hpp"

namespace cordon {

std::unique_ptr<Subproblem> confine(std::unique_ptr<Subproblem> solver, const Box& bounds,
                                    BoundHandling handling, ProjectedSearch::Effort effort) {
  if (handling == BoundHandling::projected)
    return std::make_unique<ProjectedSearch>(bounds, std::move(solver), effort);
  using enum AffineScaling::Rule;
  return std::make_unique<AffineScaling>(bounds, std::move(solver),
                                         handling == BoundHandling::coleman_li ? coleman_li : wang_yuan);
}

void start_inside(Context& context, BoundHandling handling) {
  if (handling == BoundHandling::projected || context.progress.iterations() > 0) return;
  Point inside = context.iterate.point;
  AffineScaling::move_inside(context.problem.bounds, inside.x);
  if (inside.x == context.iterate.point.x || !context.evaluator.evaluate(inside)) return;
  context.iterate.point = std::move(inside);
  context.iterate.has_derivatives = false;
}

}  // namespace cordon
