#pragma once

#include <array>
#include <optional>

#include "curvature/secant_pairs.hpp"
#include "globalization/model.hpp"
#include "methods/least_squares/linearized_fit.hpp"
#include "methods/shared/futile_steps.hpp"
#include "methods/smooth/saddle_escape.hpp"

namespace cordon {

// The trust-region model of a fit. The methods for equations each change a step or two of it.
class FitModel : public Model, public LocalQuadratic {
 public:
  // The iterate needs its derivatives.
  FitModel(Context& context, const FitSettings& settings);

  KktErrors errors() override;
  double merit() const override { return point().cost; }
  double first_radius() override;
  Step propose(double radius) override;
  double try_step(double fraction) override;
  bool accept() override;
  void reject() override;
  bool refine() override;
  bool leave_saddle() override;

  const QuadraticModel& quadratic() override;
  View free_gradient() override;
  RetrospectiveRadius::Hindsight look_back() override;

  // Whether the radius is one over the multiplier. That takes one factorization for each step, where a ball
  // takes several.
  bool is_damped() const { return fit_.blocks() != nullptr && settings_.first_radius == 0; }
  double residual_norm() const { return norm(point().residuals); }

 protected:
  const Point& point() const { return context_.iterate.point; }
  // Brings the derivatives to the new iterate. trial_ then holds the old point, and step_ the step taken.
  virtual bool renew_derivatives() { return context_.first.evaluate(context_.iterate); }
  // To be called whenever the iterate or its derivatives have changed.
  void measure();
  // Evaluates x + fraction * step into `at`, and returns the decrease of the cost.
  double evaluate_step(double fraction, View step, Point& at);
  // The part of the residuals at the end of a step that the linear model misses.
  void find_nonlinearity(View step, const Point& end, Vector& out);
  // The gradient that the model would have with these residuals.
  void gradient_for(View residuals, Vector& out);

  Context& context_;
  LinearizedFit fit_;
  Step proposal_;
  Vector step_;
  Point trial_;

 private:
  bool crawls_to_root() const;
  bool is_settled();
  bool is_futile();
  bool is_drifting(double decrease);
  double accelerate(double decrease);
  void learn_secant(bool is_slow);
  bool find_secant_step();
  void correct_by_secants();
  double lengthen(double decrease);
  double try_instead(double fraction, View step, double decrease);

  FitSettings settings_;
  QuadraticModel quadratic_;
  double stationarity_ = kInfinity;
  double first_stationarity_ = 0;
  double noise_ = 0;  // of the cost
  bool is_exact_fit_ = false;
  double radius_ = 0;
  double decrease_ = 0;  // at the end of the proposal itself
  double first_cost_ = 0;
  std::array<double, 2> cost_ratios_{};  // over the last two steps
  NoisySteps noisy_steps_;
  int polishing_steps_ = 0;
  int drifting_steps_ = 0;
  std::optional<SecantPairs> pairs_;
  Vector last_gradient_;
  Point accelerated_;
  Vector nonlinearity_;
  Vector correction_;
};

}  // namespace cordon
