#pragma once

#include "methods/context.hpp"
#include "subproblem/qp/active_set.hpp"

namespace cordon {

// Quadratic programs over the steps that the bounds and the linearized rows allow, with no trust region.
class LinearizedProgram {
 public:
  explicit LinearizedProgram(Context& context);

  // Takes the limits on a step from x, where the rows have these values.
  void linearize(View x, View constraints, const Matrix& jacobian);
  void linearize(const Iterate& at) {
    linearize(at.point.x, at.point.constraints, at.derivatives.constraint_jacobian);
  }
  // The limits of the bounds, then of the rows. A caller may change them before it solves.
  Span lower() { return lower_; }
  Span upper() { return upper_; }

  // Rows are elastic if there are penalties. True at a minimizer.
  bool solve(const SymmetricMatrix& hessian, View gradient, View penalties = {});
  // The allowed step that is nearest to -length * v. An empty v is zero.
  bool project(View v = {}, double length = 1);

  View step() const { return solution_.x; }
  View multipliers() const { return solution_.row_multipliers; }
  const QpSolution& solution() const { return solution_; }

 private:
  Context& context_;
  const Matrix* jacobian_ = nullptr;
  SymmetricMatrix identity_;
  ActiveSetSolver solver_;
  QpSolution solution_;
  Vector lower_;
  Vector upper_;
  Vector linear_term_;
};

// Gives the iterate the multipliers of Sun and Yuan (2006), (10.5.12), which depend on x alone and are exact
// at a solution. They stay as they were if the linearized rows contradict each other.
void fit_multipliers(Iterate& iterate, View cost_gradient, LinearizedProgram& program);

}  // namespace cordon
