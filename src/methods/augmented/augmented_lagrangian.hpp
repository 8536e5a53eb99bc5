#pragma once

#include "curvature/loss_weights.hpp"
#include "methods/context.hpp"
#include "problem/derivatives/second_derivatives.hpp"

namespace cordon {

// The function  cost(x) + multipliers'r + sum of penalties[i] r_i^2 / 2  of w = (x, s), where r = c(x) - s
// and the slacks s keep to the rows' limits. At a point the slacks take their best values.
// In a step they are free, which turns the piecewise model (3.19) of Yuan (2015) into a quadratic on a box.
//
// As an operator, it is that quadratic's Hessian at the context's iterate.
class AugmentedLagrangian final : public SymmetricOperator {
 public:
  // The context's iterate needs its derivatives.
  explicit AugmentedLagrangian(Context& context);

  const Box& limits() const { return limits_; }  // of w
  double value(const Point& point) const;
  double penalty_term(const Point& point) const;
  // The largest entry of r.
  double infeasibility(const Point& point) const;

  // Takes in the context's iterate, and gives it the first-order estimate of the multipliers.
  void linearize();
  View position() const { return position_; }
  View gradient() const { return gradient_; }
  // How far adopting the estimate would move the multipliers.
  double multiplier_change() const { return multiplier_change_; }

  void evaluate_hessian();
  Index size() const override { return std::ssize(position_); }
  void apply(View v, Span out) const override;

  // After any of these, linearize again.
  void adopt_estimate() { multipliers_ = estimate_; }
  void scale_penalties(double factor) { scale(penalties_, factor); }

 private:
  double best_slack(const Point& point, Index i) const;
  double residual(const Point& point, Index i) const;
  void add_gauss_newton_product(View dx, Span out) const;

  Context& context_;
  Index n_;

  Box limits_;
  Vector multipliers_;
  Vector penalties_;

  Vector position_;
  Vector gradient_;
  Vector estimate_;
  double multiplier_change_ = 0;

  std::optional<HessianMatrix> matrix_;
  std::optional<HessianProducts> products_;
  LossWeights loss_;
  mutable Vector row_values_;
  mutable Vector residual_values_;
  mutable Vector product_;
};

}  // namespace cordon
