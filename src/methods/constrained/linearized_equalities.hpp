#pragma once

#include "methods/constrained/local_problem.hpp"
#include "subproblem/cdt/linear_equations.hpp"

namespace cordon {

// The rows of a problem that has only equalities, linearized at one point, and their least-squares
// multipliers.
class LinearizedEqualities {
 public:
  // `gradient` is that of the whole cost.
  void pose(const Box& limits, const Point& point, const Matrix& jacobian, View gradient) {
    jacobian.copy_to(jacobian_);
    residuals_.resize(point.constraints.size());
    for (Index i = 0; i < std::ssize(residuals_); ++i) residuals_[i] = limits.excess(i, point.constraints[i]);
    equations_.pose(jacobian_, residuals_);
    multipliers_.resize(residuals_.size());
    equations_.inverse().solve_transposed(gradient, multipliers_);
    scale(multipliers_, -1);
  }

  // Also gives the iterate these multipliers. After a rejected step all is as it was, and nothing is redone.
  void pose_at_iterate(LocalProblem& local) {
    if (local.point().x == x_ && std::ranges::equal(local.gradient(), gradient_)) return;
    x_ = local.point().x;
    assign(gradient_, local.gradient());
    pose(local.context().evaluator.row_limits(), local.point(), local.jacobian(), gradient_);
    local.set_multipliers(multipliers_);
  }

  LinearEquations& equations() { return equations_; }
  View residuals() const { return residuals_; }
  View multipliers() const { return multipliers_; }

 private:
  Vector x_;
  Vector gradient_;
  DenseMatrix jacobian_;
  Vector residuals_;
  Vector multipliers_;
  LinearEquations equations_;
};

}  // namespace cordon
