#pragma once

#include "methods/least_squares/second_order_terms.hpp"
#include "methods/smooth/bound_handling.hpp"
#include "methods/smooth/loop_rules.hpp"
#include "subproblem/normal/block_normal_system.hpp"
#include "subproblem/normal/normal_step.hpp"
#include "subproblem/step_solvers.hpp"

namespace cordon {

enum class ColumnScaling {
  automatic,
  none,
  adaptive,  // Moré (1978): the largest norm that each column of J has had
};

struct FitSettings {
  ResidualModel residual_model = ResidualModel::automatic;
  ColumnScaling scaling = ColumnScaling::automatic;
  StepKind step = StepKind::automatic;
  double first_radius = 0;                    // zero takes it from the problem
  RadiusKind radius = RadiusKind::classical;  // which leaves a method its own
  AcceptanceKind acceptance = AcceptanceKind::automatic;
  BoundHandling bounds = BoundHandling::projected;
  bool accelerates = false;
  ReducedSolver reduced_solver = ReducedSolver::automatic;
};

// The quadratic model of a fit around the iterate, and its steps within the bounds. Lengths are measured
// with the columns of J scaled; steps and gradients go in and out unscaled.
class LinearizedFit {
 public:
  // The iterate needs its derivatives.
  LinearizedFit(Context& context, const FitSettings& settings);

  SecondOrderTerms& terms() { return terms_; }
  // Null unless the Jacobian is in blocks.
  const BlockNormalSystem* blocks() const { return blocks_ ? &*blocks_ : nullptr; }
  // Call when the Jacobian, the residuals or the terms have changed.
  void invalidate() { is_linearized_ = is_posed_ = false; }

  // For the cost's own gradient; reuses its factors when only the region has changed.
  Step minimize(const Region& region, double forcing, Span step);
  // For another gradient, from another point.
  Step minimize_from(View position, View gradient, double radius, Span step);
  // Overwrites a gradient with its step under about the damping of the last one. False if that is not at
  // hand.
  bool solve_like_last(Span v);
  // Overwrites a gradient with its step for this multiplier, with some variables held.
  void solve_damped(double multiplier, std::span<const Index> held, Span v);

  // These three are in the scaled variables, and last until the next call.
  const SymmetricOperator& scaled_hessian();
  View scaled_step(View step);
  Span scaled_gradient();

  double length_of(View step) { return norm(scaled_step(step)); }
  // The largest norm of a column of J, in the scaled variables.
  double largest_column();
  void update_scales();
  // Lets the scales come nearer to the present columns.
  void forget_scales();
  double column_norm(Index j) const { return column_norms_[j]; }
  // The unscaled Hessian of the model, until the next invalidation.
  const SymmetricOperator& unscaled_hessian();

 private:
  void start_forming();
  void make_solver();
  void linearize();
  void pose(View position, View gradient, double forcing);
  Step solve(View position, const Region& region, Span step);
  bool make_tangent(Span v) const;

  Context& context_;
  StepKind step_kind_;
  BoundHandling bound_handling_;
  bool may_form_;
  ColumnScaling scaling_;
  SecondOrderTerms terms_;
  GaussNewtonHessian hessian_;
  std::optional<BlockNormalSystem> blocks_;
  Box scaled_bounds_;
  std::unique_ptr<Subproblem> solver_;
  Subproblem* face_solver_ = nullptr;
  NormalStep* normal_step_ = nullptr;  // the face solver, if it is of this kind
  bool has_room_for_terms_ = false;
  bool is_linearized_ = false;
  bool is_posed_ = false;
  Index earlier_products_ = 0;
  double floor_ = 1;
  Workspace workspace_;
  Span column_norms_;
  Span largest_norms_;
  Span scales_;  // step = scales * scaled step
  Span position_;
  Span gradient_;
  Span scaled_;
  Span work_;
};

}  // namespace cordon
