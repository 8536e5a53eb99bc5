#pragma once

#include "globalization/progress.hpp"
#include "subproblem/subproblem.hpp"

namespace cordon {

// What a method gives the trust-region loop: a local model around its iterate, and a merit to judge steps by.
class Model {
 public:
  virtual ~Model() = default;

  virtual KktErrors errors() = 0;
  virtual double merit() const = 0;
  virtual double first_radius() = 0;

  // Finds a step within the radius. A step without a predicted decrease ends the run.
  virtual Step propose(double radius) = 0;
  // Evaluates that fraction of the step, and returns the decrease of the merit: -infinity where there is no
  // value.
  virtual double try_step(double fraction) = 0;
  // Moves to the point last tried. False, and no move, if the derivatives are undefined there.
  virtual bool accept() = 0;
  virtual void reject() {}

  // Called in this order when the run would end, until one finds a way on and returns true.
  // Makes the model more accurate: by better differences, or a finer resolution.
  virtual bool refine() { return false; }
  // Moves towards feasibility by other means.
  virtual bool restore() { return false; }
  virtual bool leave_saddle() { return false; }
};

// What became of a step.
struct Trial {
  bool accepted = false;
  double decrease = -kInfinity;  // of the merit, at the point last tried
  double ratio = -kInfinity;     // of actual to predicted decrease, for the whole step
  double fraction = 1;           // of the step that was last tried
};

}  // namespace cordon
