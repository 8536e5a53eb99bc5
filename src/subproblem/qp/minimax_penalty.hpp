#pragma once

#include "subproblem/qp/active_set.hpp"

namespace cordon {

// Solves a program in which the elastic rows cost the largest of their penalized violations, not the sum:
// Yuan (1994), (4.11). That largest one is a further variable, and each elastic row becomes two that it
// relaxes.
class MinimaxPenaltySolver {
 public:
  // Starts from its own last active set. The penalties must be positive.
  QpStatus solve(const QuadraticProgram& program, QpSolution& solution, const ActiveSetOptions& options);

 private:
  void extend_variables(const QuadraticProgram& program, double price);
  void extend_rows(const QuadraticProgram& program, double price);

  ActiveSetSolver solver_;
  QpSolution extended_;
  SymmetricMatrix hessian_;
  Matrix rows_;
  Vector gradient_;
  Vector lower_;
  Vector upper_;
  Vector row_lower_;  // of the rows with their lower limits, then again with their upper ones
  Vector row_upper_;
};

}  // namespace cordon
