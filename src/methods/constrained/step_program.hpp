#pragma once

#include "methods/constrained/local_problem.hpp"
#include "methods/shared/multipliers.hpp"
#include "subproblem/qp/minimax_penalty.hpp"

namespace cordon {

// The measure of violation that a finite penalty multiplies.
enum class PenaltyNorm { sum, maximum };

// What distinguishes the quadratic programs of one iterate.
struct StepRequest {
  const SymmetricMatrix* hessian = nullptr;
  View gradient;  // empty for none
  double radius = kInfinity;
  // On the violation of the nonlinear rows. At zero they are left out. Linear rows always hold.
  double penalty = kInfinity;
  PenaltyNorm norm = PenaltyNorm::sum;
  View constraints;  // the values from which the rows are linearized; empty for those of the iterate
};

// The quadratic program for a step: the linearized rows and the bounds, within a box-shaped trust region.
// Each solve starts from the active set of the one before.
class StepProgram {
 public:
  explicit StepProgram(LocalProblem& local);

  QpStatus solve(const StepRequest& request);
  // Solves the last request again from no step and no active set. A nonconvex program may have a local
  // minimizer that is worse than no step, and only a warm start can lead there.
  QpStatus solve_cold();
  // Solves it again, from rows that are moved by their error at the trial point: the second-order correction
  // of Fletcher (1982). False, and no change, unless that is a small change of the step.
  bool correct();
  // Whether a step within the radius meets the linearized rows. If none does, the next solve starts as it
  // would have without the question.
  bool can_meet_rows(double radius);
  // The next solve starts with the rows and bounds that have these multipliers.
  void restart(View row_multipliers, View bound_multipliers);

  View step() const { return program_.step(); }
  View multipliers() const { return program_.multipliers(); }
  // Gives the iterate least-squares multipliers, for the equalities, the rows that the last step held and the
  // bounds that it rests on. Those of the step also balance H times the step, so far from a solution large
  // multipliers make a large Hessian, which makes larger multipliers. These do not.
  void refit_multipliers();
  const SymmetricMatrix& identity() const { return program_.identity(); }
  Step describe(double decrease) const;

 private:
  void pose(const StepRequest& request);
  void linearize_from(View constraints);
  QuadraticProgram program() const {
    return program_.program(request_.hessian, request_.gradient, penalties_);
  }
  QpStatus solve_as_posed();
  void forget_trust_region();

  LocalProblem& local_;
  LinearizedProgram program_;
  LinearizedProgram cone_;  // of the active limits
  MinimaxPenaltySolver minimax_solver_;
  StepRequest request_;
  QpSolution& solution_ = program_.solution();
  QpSolution earlier_;  // to go back to
  Vector zeros_;

  Vector penalties_;
  Vector corrected_rows_;
  Vector correction_;
  Vector contradiction_;  // the multipliers that last showed one
  List<bool> on_region_;
};

}  // namespace cordon
