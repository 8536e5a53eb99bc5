#pragma once

#include "methods/constrained/constrained_model.hpp"

namespace cordon {

// How an exact penalty function is kept from rejecting good steps for the curvature of the constraints.
enum class MaratosGuard { correction, watchdog, none };

// A method that judges its steps by the merit cost + penalty * violation.
class PenaltyModel : public ConstrainedModel {
 public:
  using ConstrainedModel::ConstrainedModel;

  void minimize(MaratosGuard guard);

  KktErrors errors() override;
  double merit() const override { return merit_at(local_.point()); }
  double merit_at(const Point& point) const { return point.cost + penalty_ * violation(point.constraints); }
  double try_step(double fraction) override;
  bool correct() override { return local_.trial().has_value() && program_.correct(); }
  bool accept() override { return accept_program_step(); }
  void reject() override { learn_unless_wild(decrease_, predicted_); }

 protected:
  virtual View step() const { return program_.step(); }
  virtual double violation(View constraints) const { return local_.violation(constraints); }

  // The decrease of the violation that the linearized rows predict for the step.
  double feasibility_gain();
  // Raises the penalty until a step that gains feasibility also lowers the model of the merit.
  void cover_cost_of_feasibility();

  // The decrease of the merit that is predicted for the step.
  double predict();

  double penalty_ = 1;

 private:
  double predicted_ = 0;
  double decrease_ = 0;
};

}  // namespace cordon
