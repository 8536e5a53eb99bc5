#pragma once

#include "methods/derivative_free/expansion_step.hpp"

namespace cordon {

// Minimizes the merit of the surrogate within the region, by a few steps on expansions of it. They cost no
// evaluations.
class SurrogateSearch {
 public:
  SurrogateSearch(SearchSpace& space, SampleSet& samples, Merit& merit, const Checkpoint& checkpoint);

  Step find(double radius, Span step);
  // The outputs that are predicted after that step.
  View predicted() const { return predicted_; }
  View residual_multipliers() const { return solver_->residual_multipliers(); }
  SurrogateExpansion& expansion() { return expansion_; }

 private:
  bool consider_candidate(Span step);
  void descend(double radius, Span step);
  void backtrack(Span step);

  SampleSet& samples_;
  Merit& merit_;
  SurrogateExpansion expansion_;
  std::unique_ptr<ExpansionStep> solver_;
  int passes_;
  Vector first_step_;
  Vector candidate_;
  Vector candidate_values_;
  Vector predicted_;
};

}  // namespace cordon
