#pragma once

#include "subproblem/normal/dense_normal_system.hpp"
#include "subproblem/normal/large_normal_system.hpp"
#include "subproblem/secular_solver.hpp"

namespace cordon {

// The global minimizer of a Gauss-Newton model: the step of Levenberg and Marquardt in Moré's (1978) form.
// Every model's Hessian must be the given one. Its scales must be 0 or 1, and it may have no shifts.
class NormalStep final : public Subproblem {
 public:
  // `blocks` serves a Jacobian in blocks, and is otherwise null.
  NormalStep(const GaussNewtonHessian& hessian, NormalSystem* blocks)
      : dense_(hessian), large_(hessian), blocks_(blocks), solver_(kStepAccuracy, Indefinite::doubted) {}

  void pose(const QuadraticModel& model) override;
  Step solve(const Region& region, Span step) override;

  // Overwrites a gradient with its step for a given multiplier, or else for about that of the last step.
  bool solve_damped(Span v, std::optional<double> multiplier = {});

 private:
  Step solve_on_face(const Region& region, Span step);

  DenseNormalSystem dense_;
  LargeNormalSystem large_;
  NormalSystem* blocks_;
  NormalSystem* system_ = nullptr;
  SecularSolver solver_;
  bool is_on_face_ = false;
  View gradient_;  // on the face
  Vector face_gradient_;
  Vector face_step_;
};

}  // namespace cordon
