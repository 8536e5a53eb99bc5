#pragma once

#include "methods/constrained/local_problem.hpp"
#include "subproblem/qp/active_set.hpp"

namespace cordon {

// Least-squares multipliers of the right signs. Those of a step's program also balance H times the step, so
// far from a solution large multipliers make a large Hessian, which makes larger multipliers. These do not.
class MultiplierFit {
 public:
  // Gives them to the iterate. Equalities and the rows that are held take part, with the bounds that it rests
  // on.
  void apply(LocalProblem& local, std::span<const Activity> rows);

 private:
  ActiveSetSolver solver_;
  QpSolution solution_;
  Vector lower_;  // of the variables, then of the rows
  Vector upper_;
};

}  // namespace cordon
