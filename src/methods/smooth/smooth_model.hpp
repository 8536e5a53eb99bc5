#pragma once

#include <optional>

#include "curvature/curvature.hpp"
#include "methods/shared/futile_steps.hpp"
#include "methods/smooth/loop_rules.hpp"
#include "methods/smooth/saddle_escape.hpp"

namespace cordon {

// What an approximate Hessian learns from a rejected step.
enum class RejectedSteps {
  ignored,
  value,     // Khalfan's update, which needs no gradient
  gradient,  // the usual update, at the price of a gradient
};

// The quadratic model of a smooth cost, within bounds.
class SmoothModel final : public Model, public LocalQuadratic {
 public:
  struct Settings {
    double first_radius = 0;  // zero takes it from the problem
    double power = 0;         // above 2, steps are regularized with the weight 1 / radius
    RejectedSteps rejected_steps = RejectedSteps::ignored;
    // Scales each secant to the curvature at the end of its step, by the cubic through the values and slopes
    // at both ends (Zhang, Deng and Chen 1999).
    bool corrects_secants = false;
    bool is_forcing_linear = false;  // in the gradient, and not in its root
  };

  // `escape`, which may be null, is used when the curvature is exact.
  SmoothModel(Context& context, Curvature& curvature, Subproblem& steps, SaddleEscape* escape,
              Settings settings);

  KktErrors errors() override;
  double merit() const override { return context_.iterate.point.cost; }
  double first_radius() override;
  Step propose(double radius) override;
  double try_step(double fraction) override;
  bool accept() override;
  void reject() override;
  bool refine() override;
  bool leave_saddle() override;

  // Takes a second step, within the radius, from the point last tried. Returns the decrease over both, or
  // -infinity, without a trial, if the model there promises less than `wanted`.
  double look_ahead(double radius, double wanted);

  const QuadraticModel& quadratic() override;
  View free_gradient() override;
  RetrospectiveRadius::Hindsight look_back() override;

 private:
  class Preconditioner final : public SymmetricOperator {
   public:
    explicit Preconditioner(Context& context) : context_(context) {}
    Index size() const override { return context_.problem.n; }
    void apply(View v, Span out) const override;

   private:
    Context& context_;
    mutable Vector tangent_;
  };

  View x() const { return context_.iterate.point.x; }
  View gradient() const { return context_.iterate.derivatives.gradient; }
  void measure();
  double length_within_box();
  double natural_radius();

  double forcing() const;
  double noise() const;
  bool is_futile(const Step& step);
  void move_to_trial();
  void teach_curvature(const Iterate& from, const Iterate& to, Span change);

  Context& context_;
  Curvature& curvature_;
  Subproblem& steps_;
  SaddleEscape* escape_;
  Settings settings_;
  Preconditioner preconditioner_;

  double stationarity_ = kInfinity;
  double first_stationarity_ = 0;
  QuadraticModel quadratic_;  // without a Hessian until one is needed
  bool is_posed_ = false;
  bool is_at_saddle_ = false;
  bool is_cleared_of_saddles_ = false;

  Step proposal_;
  Vector step_;
  Iterate trial_;
  double tried_fraction_ = 1;
  double last_model_error_ = 1;  // relative, on the last accepted step
  double last_length_ = 0;
  double last_clear_cost_ = 0;  // after the last step that changed it by more than noise
  NoisySteps noisy_steps_;
  Vector work_;
};

}  // namespace cordon
