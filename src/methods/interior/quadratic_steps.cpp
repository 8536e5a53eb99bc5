#include "methods/interior/quadratic_steps.hpp"

namespace cordon {

bool solve_as_quadratic_program(BarrierProblem& problem) {
  Barrier& barrier = problem.barrier();
  Progress& progress = problem.context().progress;
  PrimalDualEquations equations(barrier, problem.system());
  const PrimalDualStep& step = equations.step();
  if (!problem.start_quadratic(equations)) return false;
  while (problem.is_quadratic()) {
    // The cost says nothing of progress here, but each halving of the duality gap does.
    KktErrors errors = problem.errors();
    errors.merit = nearest_power_of_two(barrier.mean_product());
    if (progress.finished(errors))
      return progress.was_certified() || progress.is_stage_over() ||
             progress.is_converged(errors, Effort::thorough);

    if (problem.review_shifts() == RowShifts::Review::solved) return true;

    const auto lengths = equations.iterate_convex(problem.lagrangian_gradient(), problem.residual(),
                                                  problem.multipliers(), problem.least_barrier());
    if (!lengths) break;
    if (problem.follow_ray(step.primal)) continue;
    if (!problem.try_step(step.primal, lengths->primal).has_value() ||
        !problem.accept(step.rows, lengths->dual))
      break;
    add_scaled(barrier.multipliers(), lengths->dual, step.sides);
    progress.record({.length = lengths->primal * norm(step.primal), .barrier = barrier.mean_product()});
  }
  return false;
}

}  // namespace cordon
