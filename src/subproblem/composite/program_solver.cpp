#include "subproblem/composite/program_solver.hpp"

#include "subproblem/qp/interior_qp.hpp"

namespace cordon {

void ProgramSolver::release_bounds() {
  if (!solution_.activities.empty())
    std::fill_n(solution_.activities.begin(), solution_.x.size(), Activity::inactive);
}

// A program that the method could not finish gives the feasible point, and no multipliers.
bool ProgramSolver::solve_large(const QuadraticProgram& program, View feasible) {
  constexpr double kTolerance = 1e-12;
  const QpStatus status = solve_by_interior_point(
      program, solution_, {.tolerance = kTolerance, .checkpoint = options_.checkpoint});
  const bool is_whole =
      std::ssize(solution_.row_multipliers) == program.row_count() && solution_.x.size() == feasible.size();
  if (!is_whole || !all_finite(solution_.x) || !all_finite(solution_.row_multipliers)) {
    assign(solution_.x, feasible);
    solution_.row_multipliers.assign(program.row_count(), 0);
  }
  return status != QpStatus::not_convex;
}

bool ProgramSolver::solve(const QuadraticProgram& program, View feasible, Start start, double size) {
  constexpr double kRelativeTolerance = 1e-14;
  // The active-set method keeps dense factors of this order, however many rows there are.
  constexpr Index kMostActiveSetVariables = 300;
  if (options_.checkpoint) options_.checkpoint();
  if (program.variable_count() > kMostActiveSetVariables) return solve_large(program, feasible);
  options_.feasibility_tolerance = kRelativeTolerance * std::min(1.0, size);
  if (start == Start::cold) solution_.activities.clear();
  was_warm_ = !solution_.activities.empty();
  assign(solution_.x, feasible);
  const QpStatus status = active_set_.solve(program, solution_, options_);
  return status == QpStatus::optimal || !was_warm_ || solve(program, feasible, Start::cold, size);
}

}  // namespace cordon
