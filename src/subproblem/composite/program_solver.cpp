#include "subproblem/composite/program_solver.hpp"

namespace cordon {

ProgramSolver::ProgramSolver(std::function<void()> poll) : poll_(std::move(poll)) {
  options_.interrupted = [this] {
    if (poll_) poll_();
    return false;
  };
}

void ProgramSolver::release_bounds() {
  if (!solution_.activities.empty())
    std::fill_n(solution_.activities.begin(), solution_.x.size(), Activity::inactive);
}

void ProgramSolver::solve(const QuadraticProgram& program, View feasible, Start start, double size) {
  constexpr double kRelativeTolerance = 1e-14;
  if (poll_) poll_();
  options_.feasibility_tolerance = kRelativeTolerance * std::min(1.0, size);
  if (start == Start::cold) solution_.activities.clear();
  was_warm_ = !solution_.activities.empty();
  solution_.x.assign(feasible.begin(), feasible.end());
  const QpStatus status = active_set_.solve(program, solution_, options_);
  if (status != QpStatus::optimal && was_warm_) solve(program, feasible, Start::cold, size);
}

}  // namespace cordon
