#pragma once

#include "problem/box.hpp"
#include "problem/point.hpp"
#include "subproblem/qp/active_set.hpp"

namespace cordon {

// Quadratic programs over the steps that bounds and linearized rows allow. Each starts from the active set of
// the one before.
class LinearizedProgram {
 public:
  // The boxes, of n variables and of m rows, must outlive the program.
  LinearizedProgram(const Box& bounds, Index n, const Box& limits, Index m, Checkpoint checkpoint);

  // Throws unless there is room for the dense factors.
  static void require_memory(Index n, Index m);

  // Takes the limits on a step from x, where the rows have these values, within a cube of this radius.
  void linearize(View x, View rows, const Matrix& jacobian, double radius = kInfinity);
  void linearize(const Iterate& at) {
    linearize(at.point.x, at.point.constraints, at.derivatives.constraint_jacobian);
  }
  // The limits of the bounds, then of the rows. A caller may change them before it solves.
  Span lower() { return lower_; }
  Span upper() { return upper_; }
  // Leaves the cone of the limits that are this near.
  void keep_active_limits(double nearness);

  // Rows are elastic if there are penalties, and a null Hessian is zero.
  QuadraticProgram program(const SymmetricMatrix* hessian, View gradient, View penalties = {}) const;
  // Goes on from solution().
  QpStatus solve(const QuadraticProgram& program) { return solver_.solve(program, solution_, options); }
  // These start from no step, and are true at a minimizer.
  bool minimize(const SymmetricMatrix& hessian, View gradient, View penalties = {});
  // The allowed step that is nearest to -length * v. An empty v is zero.
  bool project(View v = {}, double length = 1);

  const SymmetricMatrix& identity() const { return identity_; }
  View step() const { return solution_.x; }
  View multipliers() const { return solution_.row_multipliers; }
  QpSolution& solution() { return solution_; }
  const QpSolution& solution() const { return solution_; }

  ActiveSetOptions options;

 private:
  const Box& bounds_;
  const Box& limits_;
  const Matrix* jacobian_ = nullptr;
  SymmetricMatrix identity_;
  ActiveSetSolver solver_;
  QpSolution solution_;
  Vector lower_;
  Vector upper_;
  Vector linear_term_;
};

}  // namespace cordon
