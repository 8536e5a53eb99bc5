#pragma once

#include "globalization/model.hpp"
#include "methods/nonsmooth/composite.hpp"
#include "methods/nonsmooth/region_shape.hpp"
#include "methods/nonsmooth/second_order_correction.hpp"
#include "methods/shared/futile_steps.hpp"

namespace cordon {

// The merit is f + h(r), plus a penalty times the sum of the constraints' violations. The region is a box.
class CompositeModel : public Model {
 public:
  CompositeModel(Context& context, LagrangianHessian& curvature, const CompositeSettings& settings,
                 const Loss& loss);

  KktErrors errors() override;
  double merit() const override { return merit_at(context_.iterate.point); }
  double first_radius() override;
  Step propose(double radius) override;
  double try_step(double fraction) override;
  bool accept() override;
  bool refine() override;

 protected:
  // What the loss is applied to, and the cost that follows. `room` may hold the former.
  virtual View residuals_at(const Point& point, Vector& /*room*/) const { return point.residuals; }
  virtual double cost_at(const Point& point) const { return point.cost; }
  // For its rounding.
  virtual double size_of_cost() const { return std::abs(context_.iterate.point.objective); }
  View weights() const { return step_.residual_multipliers; }

 private:
  void start_multipliers();
  double measure_with(const CompositeStep& step, Iterate& iterate);
  void offer_multipliers();

  void pose();
  void steer();
  bool is_heading_for_root() const;
  double noise_level() const;
  bool is_futile();

  double merit_at(const Point& point) const;
  double decrease_at(View step, double fraction, Point& point);
  double corrected(double decrease);

  Context& context_;
  LagrangianHessian& curvature_;
  CompositeSettings settings_;
  CompositeSubproblem subproblem_;
  CompositeSubproblem feasibility_;  // of the rows alone
  SecondOrderCorrection correction_;
  BoxShape shape_;

  Expansion expansion_;
  bool is_posed_ = false;
  bool omits_curvature_ = false;
  StepBox box_;
  CompositeRequest request_;
  CompositeStep step_;
  double predicted_ = 0;
  double noise_ = 0;  // of the merit
  Iterate trial_;
  Point corrected_point_;
  Vector posed_residuals_;
  Vector trial_residuals_;

  double stationarity_ = kInfinity;
  double last_length_ = 0;
  int middling_steps_ = 0;  // accepted in a row, without a good ratio
  NoisySteps noisy_steps_;
};

}  // namespace cordon
