#pragma once

#include "subproblem/composite/loss_form.hpp"
#include "subproblem/composite/program_solver.hpp"

namespace cordon {

// Minimizes an Expansion within a box, by way of quadratic programs. If B is indefinite the minimizer is a
// local one. The derivatives may come from anywhere: callbacks, differences or interpolation.
class CompositeSubproblem {
 public:
  // The loss is nonsmooth, or is not read if there are no residuals.
  explicit CompositeSubproblem(const Loss& loss, Checkpoint checkpoint = {});

  // What the expansion refers to must stay as it is until the next is posed.
  void pose(const Expansion& expansion);
  // The step never raises the model by more than rounding.
  void solve(const CompositeRequest& request, CompositeStep& out);
  // The decrease of the model from zero to any step.
  double decrease(const CompositeRequest& request, View step);

 private:
  void prepare();
  void equilibrate();
  bool convexify();
  void write_program(const CompositeRequest& request);
  void write_curvature();
  Index outer_count() const;
  void write_outer_products();
  void write_constraints(const CompositeRequest& request);
  FormOutcome read_solution(const CompositeRequest& request, CompositeStep& out);
  void solve_from(Start start, const CompositeRequest& request, CompositeStep& out);
  double curvature_along(View step);

  const Loss& loss_;
  Expansion expansion_;
  std::unique_ptr<LossForm> form_;  // null without residuals
  Index first_constraint_row_ = 0;
  Vector scales_;            // the program's variables are scales_[j] * s_j
  double convex_shift_ = 0;  // of the program's Hessian, for a solver that needs it convex
  ProgramBuilder program_;
  ProgramSolver solver_;

  // At the end of the step whose decrease was last asked for.
  Vector residuals_;
  Vector constraints_;
  double loss_value_ = 0;
  double violation_ = 0;

  Vector work_;
};

}  // namespace cordon
