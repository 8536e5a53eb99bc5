#pragma once

#include "subproblem/cdt/two_ball_step.hpp"

namespace cordon {

// The two-ball subproblem in the smallest subspace that holds g and the rows of A and that B maps into
// itself. Nothing is lost if B is positive semidefinite outside it (Grapiglia, Yuan and Yuan 2013). For a
// multiple of I plus a matrix of low rank, as quasi-Newton updates give, it is small, and B is only ever
// multiplied.
class SubspaceTwoBallStep {
 public:
  explicit SubspaceTwoBallStep(TwoBallStep solver = TwoBallStep()) : two_balls_(std::move(solver)) {}

  TwoBallResult solve(const QuadraticModel& model, const DenseMatrix& a, View c, double radius,
                      double residual_limit, Span step);
  Index dimension() const { return basis_.cols(); }

 private:
  void span_subspace(const QuadraticModel& model, const DenseMatrix& a);
  void take_in_candidate();

  DenseMatrix basis_;
  Vector candidate_;
  Vector coordinates_;
  SymmetricMatrix hessian_;
  Vector gradient_;
  DenseMatrix rows_;
  LinearEquations equations_;
  TwoBallStep two_balls_;
};

}  // namespace cordon
