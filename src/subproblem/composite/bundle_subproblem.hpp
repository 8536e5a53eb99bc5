#pragma once

#include "subproblem/composite/bundle_dual.hpp"
#include "subproblem/composite/program_builder.hpp"
#include "subproblem/composite/program_solver.hpp"
#include "subproblem/composite/step_box.hpp"

namespace cordon {

// Minimizes max over k of (slope_k's - drops[k]) + proximity |s|^2 / 2 within a box. Its dual finds the mean
// of the slopes that is shortest for its mean drop.
class BundleSubproblem {
 public:
  BundleSubproblem(Index dimension, Index capacity, Checkpoint checkpoint);

  // An infinite drop leaves its plane out; at least one is finite. Without proximity the box must be finite.
  // Weighs the bundle by the multipliers.
  void solve(PlaneBundle& bundle, View drops, double proximity, const StepBox& box, Span step);

 private:
  bool solve_dual(PlaneBundle& bundle, View drops, double proximity, const StepBox& box, Span step);
  void solve_primal(PlaneBundle& bundle, View drops, double proximity, const StepBox& box, Span step);

  std::optional<BundleDual> dual_;
  ProgramBuilder program_;
  ProgramSolver solver_;
};

}  // namespace cordon
