#pragma once

#include "subproblem/composite/composite_subproblem.hpp"

namespace cordon {

// Fletcher (1982); Yuan (1994), (5.16). A step along a curved kink leaves it, and the loss charges for that
// in proportion. The correction shifts the model to the values that the step found, and minimizes it again.
class SecondOrderCorrection {
 public:
  explicit SecondOrderCorrection(CompositeSubproblem& subproblem) : subproblem_(subproblem) {}

  // The residuals and constraints are those at the end of the step. Returns what the corrected step promises
  // to gain on that point, or zero if it lies too far from the step for the shift to hold.
  double find(const Expansion& expansion, CompositeRequest request, View step, View residuals,
              View constraints);
  CompositeStep& corrected_step() { return corrected_; }

 private:
  CompositeSubproblem& subproblem_;
  CompositeStep corrected_;
  Vector residuals_;
  Vector constraints_;
  Vector change_;
};

}  // namespace cordon
