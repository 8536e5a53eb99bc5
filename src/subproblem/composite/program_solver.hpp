#pragma once

#include "subproblem/qp/active_set.hpp"

namespace cordon {

enum class Start { warm, cold };

// Solves a sequence of programs of one structure, each by the method that suits its size.
class ProgramSolver {
 public:
  explicit ProgramSolver(Checkpoint checkpoint) : options_{.checkpoint = std::move(checkpoint)} {}

  // `feasible` meets the rows that are not elastic. A warm start uses the last active set. `size` is that of
  // the values in the rows, and sets how closely they are met.
  // False, and no solution, if the program is large and not convex.
  bool solve(const QuadraticProgram& program, View feasible, Start start, double size);

  // Lets the next warm start hold rows only, so that it begins at the point of their face nearest to zero.
  void release_bounds();

  const QpSolution& solution() const { return solution_; }
  bool was_warm() const { return was_warm_; }

 private:
  bool solve_large(const QuadraticProgram& program, View feasible);

  ActiveSetSolver active_set_;
  ActiveSetOptions options_;
  QpSolution solution_;
  bool was_warm_ = false;
};

}  // namespace cordon
