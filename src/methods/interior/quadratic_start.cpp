// Telling a convex quadratic program from its callbacks, and where it starts.
#include "linalg/factors/cholesky.hpp"
#include "methods/interior/barrier_problem.hpp"

namespace cordon {

// The Hessian is the same at a second point, which is inside the bounds in every variable, and it is convex.
bool BarrierProblem::looks_convex_quadratic() {
  constexpr double kMove = 0.01;
  const Problem& problem = context_.problem;
  const bool has_callbacks =
      !problem.objective.is_given() || (problem.objective.hessian.values && problem.has_first_derivatives());
  if (problem.constraints.size > 0 || problem.residuals.size > 0 || !curvature_.is_exact() || !has_callbacks)
    return false;
  const Span elsewhere = trial_iterate_.point.x;
  fill_scrambled(elsewhere);
  for (Index j = 0; j < n_; ++j) {
    const double inside = barrier_.pushed_inside(j, context_.iterate.point.x[j], 2 * kMove);
    elsewhere[j] =
        barrier_.pushed_inside(j, inside + kMove * elsewhere[j] * std::max(1.0, std::abs(inside)), kMove);
  }
  if (!curvature_.evaluate_exact(trial_iterate_, {})) return false;
  const SymmetricMatrix& hessian = *curvature_.exact_part();
  const Vector there(hessian.values().begin(), hessian.values().end());
  return curvature_.evaluate_exact(context_.iterate, {}) && std::ranges::equal(there, hessian.values()) &&
         is_positive_semidefinite(hessian);
}

// The trapezoidal rule on the slopes is exact for a quadratic.
bool BarrierProblem::is_step_quadratic(const Iterate& from, const Iterate& to) const {
  constexpr double kTolerance = 1e-9;  // far above the rounding of the terms
  const SymmetricMatrix& hessian = *curvature_.exact_part();
  double error = to.point.cost - from.point.cost;
  double terms = std::abs(to.point.cost) + std::abs(from.point.cost);
  for (Index j = 0; j < n_; ++j) {
    const double before = from.derivatives.gradient[j];
    const double after = to.derivatives.gradient[j];
    const double size = std::abs(to.point.x[j]) + std::abs(from.point.x[j]);
    error -= (before + after) / 2 * (to.point.x[j] - from.point.x[j]);
    terms += (std::abs(before) + std::abs(after) + hessian.diagonal(j) * size) * size;
  }
  return std::abs(error) <= kTolerance * terms;
}

bool BarrierProblem::start_quadratic(PrimalDualEquations& equations) {
  is_quadratic_ = looks_convex_quadratic();
  if (!is_quadratic_) return false;
  const Point& point = context_.iterate.point;
  for (Index i = 0; i < std::ssize(multipliers_); ++i)
    here_.w[n_ + i] = barrier_.pushed_inside(n_ + i, point.constraints[i], 0);
  measure(point, here_);
  if (barrier_.side_count() == 0) {
    refresh();
    return true;
  }
  Vector move = here_.w;
  if (!equations.start_primal(move, here_.residual)) return false;
  add_scaled(move, -1, here_.w);
  if (!try_step(move, 1).has_value() || !context_.first.evaluate(trial_iterate_) ||
      !is_step_quadratic(context_.iterate, trial_iterate_))
    return false;
  move_to_trial();
  refresh();
  set_multipliers(equations.start_dual(gradient_));
  return true;
}

}  // namespace cordon
