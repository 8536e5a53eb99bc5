// Where the multipliers of the rows come from, before any step has given better ones.
#pragma once

#include "methods/context.hpp"
#include "subproblem/qp/linearized_program.hpp"

namespace cordon {

inline LinearizedProgram program_for(const Context& context) {
  const Problem& problem = context.problem;
  return {problem.bounds, problem.n, context.evaluator.row_limits(), problem.rows(), context.checkpoint};
}

// Gives the iterate the multipliers of projecting the steepest descent onto the linearized limits, or onto
// those that are within `nearness`: Sun and Yuan (2006), (10.5.12). They depend on x alone, have the right
// signs and are exact at a solution. False, and no change, if those limits contradict each other.
inline bool estimate_multipliers(Iterate& iterate, View cost_gradient, LinearizedProgram& program,
                                 double nearness = kInfinity) {
  program.linearize(iterate);
  if (nearness < kInfinity) program.keep_active_limits(nearness);
  if (!program.project(cost_gradient)) return false;
  assign(iterate.constraint_multipliers, program.multipliers());
  return true;
}

inline bool has_warm_start(const Problem& problem) {
  const WarmStart& warm = problem.warm_start;
  return !warm.bound_multipliers.empty() || !warm.constraint_multipliers.empty() ||
         !warm.linear_multipliers.empty();
}

// One for each row, the nonlinear ones first. Those that the warm start lacks are zero.
inline Vector warm_row_multipliers(const Problem& problem) {
  Vector multipliers(problem.rows());
  copy(problem.warm_start.constraint_multipliers, multipliers);
  copy(problem.warm_start.linear_multipliers, Span(multipliers).subspan(problem.constraints.size));
  return multipliers;
}

}  // namespace cordon
