// Variations on the Gauss-Newton model, for squared residuals without an objective.
#pragma once

#include "globalization/radius_rules.hpp"
#include "methods/least_squares/fit_model.hpp"

namespace cordon {

// Yuan (1994), Algorithm 2.1: decreases are those of |r|, not of its square.
class NormModel final : public FitModel {
 public:
  using FitModel::FitModel;
  double merit() const override { return residual_norm(); }
  Step propose(double radius) override;
  double try_step(double fraction) override { return in_norm(FitModel::try_step(fraction)); }

 private:
  double in_norm(double decrease) const;
};

// Fan and Lu (2015): a second step with the same Jacobian, within a radius that follows the new residuals.
class TwoStepModel final : public FitModel {
 public:
  TwoStepModel(Context& context, const FitSettings& settings, double exponent)
      : FitModel(context, settings), exponent_(exponent) {}
  Step propose(double radius) override;

 private:
  double exponent_;
  Vector gradient_;
  Vector second_step_;
};

// Schnabel and Frank (1984), with one past point: r + J d + a (s'd)^2 / 2 also matches the residuals at the
// last iterate, x + s. Sun and Yuan (2006), (6.3.29). It supplies the curvature that a singular J lacks.
class TensorModel final : public FitModel {
 public:
  using FitModel::FitModel;
  Step propose(double radius) override;
  bool accept() override;

 private:
  Vector back_;     // s, of unit length; empty when there is no past point
  Vector bending_;  // a / 2
  Vector correction_;
  Vector candidate_;
  Vector modelled_;
};

// Broyden (1965): the Jacobian follows the steps by the least change that fits them. On a sparse Jacobian
// each row keeps its pattern, which is the update of Schubert (1970). It is evaluated afresh after two poor
// steps in a row, as in Powell's hybrid method, and at the end.
class SecantJacobianModel final : public FitModel {
 public:
  using FitModel::FitModel;
  void reject() override;
  bool refine() override;

 private:
  bool renew_derivatives() override;
  void update_jacobian(const Point& from, const Point& to);
  bool refresh();

  int poor_steps_ = 0;
  Vector miss_;
  Vector row_lengths_;
};

}  // namespace cordon
