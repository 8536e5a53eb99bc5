#pragma once

#include "linalg/factors/dense_cholesky.hpp"
#include "linalg/factors/null_space_basis.hpp"
#include "subproblem/qp/constraint_table.hpp"

namespace cordon {

// The dual method of Goldfarb and Idnani (1983); Sun and Yuan (2006), Algorithm 9.5.1. It starts at the
// unconstrained minimizer and takes in one violated constraint after another, so it needs no feasible point.
// The Hessian must be positive definite, which rules out an unbounded problem, and no row may be elastic.
class DualActiveSetSolver {
 public:
  // `max_iterations` of 0 chooses a limit from the size.
  QpStatus solve(const QuadraticProgram& program, QpSolution& solution, Index max_iterations = 0);

 private:
  struct Partial {
    Index position = -1;  // of the held inequality whose multiplier reaches zero first
    double step = kInfinity;
  };

  bool start(const QuadraticProgram& program);
  Index most_violated();
  QpStatus take_in(Index k);
  Partial longest_dual_step(View exchange) const;
  void release(Index position);
  void certify_infeasibility(Index k, double sign, View exchange);

  ConstraintTable table_;
  DenseMatrix hessian_;
  DenseCholesky cholesky_;
  NullSpaceBasis basis_;
  Indices held_;
  List<Activity> activities_;
  Index iterations_ = 0;
  Index iteration_limit_ = 0;
  Vector x_;
  double largest_point_ = 0;  // the size of the iterates so far, which sets the rounding in x
  Vector values_;
  Vector multipliers_;
  Vector normal_;
  Vector reduced_;
  Vector exchange_;
  Vector direction_;
};

}  // namespace cordon
