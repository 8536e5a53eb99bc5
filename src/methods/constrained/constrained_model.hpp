#pragma once

#include "globalization/radius_rules.hpp"
#include "methods/constrained/correcting_acceptance.hpp"
#include "methods/constrained/step_program.hpp"
#include "methods/shared/multipliers.hpp"

namespace cordon {

// What the methods of this folder do alike: they start on the linear rows, take their first multipliers from
// a warm start or an estimate, and turn to feasibility restoration when they are stuck at an infeasible
// point.
class ConstrainedModel : public CorrectableModel {
 public:
  // A radius of zero takes the default.
  ConstrainedModel(LocalProblem& local, double first_radius);

  void run(RadiusRule& region, Acceptance& acceptance);

  KktErrors errors() override { return local_.errors(); }
  double first_radius() override { return radius_; }
  Step propose(double radius) final;
  bool correct() override { return false; }
  bool refine() override;
  bool restore() override;

 protected:
  // No step, at an infeasible point, asks for restoration.
  virtual Step find_step(double radius) = 0;
  // The violation that restoration has to get below.
  virtual double restoration_target() const { return local_.violation(); }
  // Called before the first step, and after each restoration.
  virtual void begin() {}

  // Whether the run should end here, in place of taking a step that comes with these multipliers.
  bool is_last(View step, View multipliers) {
    return local_.is_solved_with(multipliers) || local_.is_futile(step);
  }
  // Moves to the trial point of the program's step.
  bool accept_program_step();
  // Returns a decrease of the merit as it is, unless rounding hides both it and the predicted one.
  double seen_through_noise(double decrease, double predicted) const;
  // Rejections that are due to a poor quasi-Newton model teach it, but wild points would only mislead it.
  void learn_unless_wild(double decrease, double predicted);

  LocalProblem& local_;
  StepProgram program_;
  double radius_;

 private:
  void start_multipliers();
  void estimate_multipliers();

  double least_restored_from_ = kInfinity;
  int vain_restorations_ = 0;
};

}  // namespace cordon
