#include "problem/ordinary_problem.hpp"

#include "problem/groups/grouped_functions.hpp"
#include "problem/status.hpp"

namespace cordon {
namespace {

// A projection mixes the columns of a set, and a difference along one of its variables moves them all.
void complete_jacobian(const Manifolds& manifolds, VectorFunction& residuals) {
  if (!residuals.jacobian_layout) return;
  if (!manifolds.are_small()) {
    if (!residuals.jacobian) residuals.jacobian_layout.reset();
    return;
  }
  const Index given = residuals.jacobian_layout->count();
  residuals.jacobian_layout = manifolds.complete(*residuals.jacobian_layout);
  if (residuals.jacobian && residuals.jacobian_layout->count() > given) {
    residuals.jacobian = [own = std::move(residuals.jacobian), given](View x, Span values) {
      return own(x, values.first(given));
    };
  }
}

}  // namespace

std::optional<Problem> make_ordinary(const Problem& problem, Index threads) {
  validate(problem);
  if (problem.groups.empty() && problem.manifolds.empty()) return std::nullopt;
  Problem ordinary = problem;
  if (!problem.groups.empty()) {
    ordinary.grouped = make_recycled<GroupedFunctions>(problem, threads);
    ordinary.grouped->pose(ordinary);
  }
  ordinary.manifolds.settle(ordinary.bounds, ordinary.scales);
  if (ordinary.manifolds.empty()) return ordinary;
  complete_jacobian(ordinary.manifolds, ordinary.residuals);
  // Changes of tangent gradients do not keep to the pattern of the Hessian.
  for (HessianTerm* term : {&ordinary.objective.hessian, &ordinary.constraints.hessian}) {
    if (!term->values) term->layout.reset();
  }
  return ordinary;
}

String blame_groups(const Problem& problem) {
  if (!problem.grouped || problem.grouped->evaluator().last_failure().empty()) return "";
  return text("; ", problem.grouped->evaluator().last_failure());
}

}  // namespace cordon
