#pragma once

#include "subproblem/composite/composite_subproblem.hpp"

namespace cordon {

// Raises the weight of the constraints' violation until a step does its share for feasibility
// (Byrd, Nocedal and Waltz 2008).
class PenaltySteering {
 public:
  PenaltySteering(CompositeSubproblem& subproblem, const Loss& loss, Checkpoint checkpoint)
      : subproblem_(subproblem), feasibility_(loss, std::move(checkpoint)) {}

  // `step` solves the request. If the request's penalty is raised, so that this returns true, it is solved
  // again.
  bool steer(const Expansion& expansion, CompositeRequest& request, CompositeStep& step);

 private:
  double least_violation(const Expansion& expansion, const CompositeRequest& request);

  CompositeSubproblem& subproblem_;
  CompositeSubproblem feasibility_;
  CompositeStep feasible_step_;
  Vector zeros_;
};

}  // namespace cordon
