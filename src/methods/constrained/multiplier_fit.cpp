#include "methods/constrained/multiplier_fit.hpp"

namespace cordon {

// They are the multipliers of projecting the steepest descent onto the cone of the active constraints.
void MultiplierFit::apply(LocalProblem& local, std::span<const Activity> rows) {
  const Context& context = local.context();
  const Index n = context.problem.n;
  solution_.x.clear();
  solution_.activities.clear();
  lower_.clear();
  upper_.clear();
  const auto add = [&](bool at_lower, bool at_upper) {
    solution_.activities.push_back(at_lower   ? Activity::at_lower
                                   : at_upper ? Activity::at_upper
                                              : Activity::inactive);
    lower_.push_back(at_lower ? 0 : -kInfinity);
    upper_.push_back(at_upper ? 0 : kInfinity);
  };
  for (Index j = 0; j < n; ++j) {
    const double x = local.point().x[j];
    add(x <= context.problem.bounds.lower(j), x >= context.problem.bounds.upper(j));
  }
  for (Index i = 0; i < std::ssize(rows); ++i) {
    const bool is_equality = context.evaluator.row_limits().is_fixed(i);
    add(is_equality || rows[i] == Activity::at_lower, is_equality || rows[i] == Activity::at_upper);
  }
  const View lower = lower_;
  const View upper = upper_;
  const QuadraticProgram cone{&local.metric(),   local.gradient(), lower.first(n),  upper.first(n),
                              &local.jacobian(), lower.subspan(n), upper.subspan(n)};
  if (solver_.solve(cone, solution_, {.checkpoint = context.checkpoint}) == QpStatus::optimal)
    local.set_multipliers(solution_.row_multipliers);
}

}  // namespace cordon
