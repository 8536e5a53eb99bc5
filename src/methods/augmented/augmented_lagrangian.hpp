#pragma once

#include "methods/augmented/slack_rows.hpp"
#include "methods/shared/lagrangian_products.hpp"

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

  const Box& limits() const { return rows_.limits(); }  // of w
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

  void evaluate_hessian() { curvature_.evaluate(context_.iterate.constraint_multipliers); }
  Index size() const override { return std::ssize(position_); }
  void apply(View v, Span out) const override;

  // After any of these, linearize again.
  void adopt_estimate() { multipliers_ = estimate_; }
  void scale_penalties(double factor) { scale(penalties_, factor); }

 private:
  double best_slack(const Point& point, Index i) const;
  double residual(const Point& point, Index i) const;

  Context& context_;
  Index n_;

  SlackRows rows_;
  LagrangianProducts curvature_;
  Vector multipliers_;
  Vector penalties_;

  Vector position_;
  Vector gradient_;
  Vector estimate_;
  double multiplier_change_ = 0;

  Vector loss_slopes_;
};

}  // namespace cordon
