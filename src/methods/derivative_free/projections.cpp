#include "methods/derivative_free/projections.hpp"

#include "subproblem/qp/active_set.hpp"

namespace cordon {
namespace {

// Limits on a change from some values.
struct ChangeLimits {
  Vector lower;
  Vector upper;

  ChangeLimits(const Box& limits, View values) {
    for (Index i = 0; i < std::ssize(values); ++i) {
      lower.push_back(limits.lower(i) - values[i]);
      upper.push_back(limits.upper(i) - values[i]);
    }
  }

  // Leaves the cone of the limits that are active.
  ChangeLimits& linearize_active(double nearness) {
    for (double& limit : lower) limit = limit >= -nearness ? 0 : -kInfinity;
    for (double& limit : upper) limit = limit <= nearness ? 0 : kInfinity;
    return *this;
  }
};

// The allowed change that is nearest to -gradient.
QpStatus project_descent(const Checkpoint& checkpoint, View gradient, const ChangeLimits& variables,
                         const Matrix& rows, const ChangeLimits& row_room, QpSolution& out) {
  SymmetricMatrix identity(DenseMatrix(rows.cols(), rows.cols()));
  identity.dense().set_identity();
  return ActiveSetSolver().solve(
      {&identity, gradient, variables.lower, variables.upper, &rows, row_room.lower, row_room.upper}, out,
      {.checkpoint = checkpoint});
}

}  // namespace

bool enter_linear_constraints(Context& context) {
  const Problem& problem = context.problem;
  const LinearRows& a = problem.linear;
  if (!a.layout || a.size() == 0) return true;
  Point point = context.iterate.point;
  const ChangeLimits row_room(problem.linear_limits,
                              View(point.constraints).subspan(problem.constraints.size));
  Matrix rows(DenseMatrix(a.size(), problem.n));
  a.layout->for_each([&](Index i, Index j, Index k) { rows.dense()(i, j) += a.values[k]; });
  QpSolution change;
  const QpStatus status = project_descent(context.checkpoint, Vector(problem.n), {problem.bounds, point.x},
                                          rows, row_room, change);
  problem.bounds.move(point.x, 1, change.x, point.x);
  if (!context.evaluator.evaluate(point)) return false;
  context.iterate.point = std::move(point);
  context.iterate.has_derivatives = false;
  return status == QpStatus::optimal;
}

void fit_multipliers(Context& context) {
  constexpr double kActiveWithin = 1e-6;
  Iterate& iterate = context.iterate;
  if (context.problem.rows() == 0 || !context.first.evaluate(iterate)) return;
  while (context.first.sharpen(iterate, 0)) {
  }
  if (!iterate.has_derivatives || std::isinf(context.optimality.measure(iterate))) return;
  QpSolution descent;
  const QpStatus status = project_descent(
      context.checkpoint, context.optimality.cost_gradient(),
      ChangeLimits(context.problem.bounds, iterate.point.x).linearize_active(kActiveWithin),
      iterate.derivatives.constraint_jacobian,
      ChangeLimits(context.evaluator.row_limits(), iterate.point.constraints).linearize_active(kActiveWithin),
      descent);
  if (status == QpStatus::optimal) iterate.constraint_multipliers = descent.row_multipliers;
}

}  // namespace cordon
