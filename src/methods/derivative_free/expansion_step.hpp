#pragma once

#include "methods/derivative_free/surrogate_expansion.hpp"
#include "subproblem/subproblem.hpp"

namespace cordon {

// Minimizes an expansion within a region around the centre.
class ExpansionStep {
 public:
  virtual ~ExpansionStep() = default;
  virtual void solve(SurrogateExpansion& expansion, double radius, Span step) = 0;
  // In the norm of the region.
  virtual double length(View step) const = 0;
  // Those of the last step, for a nonsmooth loss.
  virtual View residual_multipliers() const { return {}; }
};

// For a smooth cost within bounds: a projected search in a ball.
std::unique_ptr<ExpansionStep> make_ball_step(const SearchSpace& space, const Checkpoint& checkpoint);

// For constraints: a quadratic program in a box. It keeps the merit's penalty above its multipliers.
std::unique_ptr<ExpansionStep> make_program_step(const SearchSpace& space, Merit& merit,
                                                 const Checkpoint& checkpoint);

// For a nonsmooth loss, with or without constraints: the composite subproblem, in a box.
std::unique_ptr<ExpansionStep> make_nonsmooth_loss_step(SearchSpace& space, Merit& merit,
                                                        const Checkpoint& checkpoint);

}  // namespace cordon
