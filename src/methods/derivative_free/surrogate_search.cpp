#include "methods/derivative_free/surrogate_search.hpp"

namespace cordon {
namespace {

constexpr int kPasses = 4;
constexpr int kMostBacktracks = 8;

// Whether the expansion at the centre is the whole truth about the surrogate.
bool is_own_expansion(const InterpolationSystem& system, const Problem& problem) {
  const bool is_affine = system.capacity() == system.dimension() + 1 && !problem.named_loss;
  return is_affine || (system.kernel() != Kernel::cubic && Outputs(problem).size() == 1);
}

std::unique_ptr<ExpansionStep> make_expansion_step(SearchSpace& space, Merit& merit,
                                                   const Checkpoint& checkpoint) {
  if (!merit.problem().loss().is_smooth()) return make_nonsmooth_loss_step(space, merit, checkpoint);
  if (merit.outputs().constraints > 0 || space.rows().rows() > 0)
    return make_program_step(space, merit, checkpoint);
  return make_ball_step(space, checkpoint);
}

}  // namespace

SurrogateSearch::SurrogateSearch(SearchSpace& space, SampleSet& samples, Merit& merit,
                                 const Checkpoint& checkpoint)
    : samples_(samples),
      merit_(merit),
      expansion_(space, samples, merit),
      solver_(make_expansion_step(space, merit, checkpoint)),
      passes_(is_own_expansion(samples.system(), merit.problem()) ? 1 : kPasses),
      first_step_(space.dimension()),
      candidate_(space.dimension()),
      candidate_values_(merit.outputs().size()),
      predicted_(merit.outputs().size()) {}

// True if the candidate is the best so far, and so becomes the step.
bool SurrogateSearch::consider_candidate(Span step) {
  if (!(merit_.decrease(predicted_, candidate_values_) > 0)) return false;
  copy(candidate_, step);
  copy(candidate_values_, predicted_);
  return true;
}

// Each pass expands the surrogate at the end of the last one's step, until the steps agree.
void SurrogateSearch::descend(double radius, Span step) {
  constexpr double kAgreement = 1e-3;
  expansion_.expand_at_centre();
  for (int pass = 1;; ++pass) {
    solver_->solve(expansion_, radius, candidate_);
    if (pass == 1) first_step_ = candidate_;
    expansion_.predict(candidate_, candidate_values_);
    merit_.favour(samples_.centre_values(), candidate_values_, radius);
    consider_candidate(step);
    if (pass == passes_ || distance_between(candidate_, expansion_.offset()) <= kAgreement * norm(candidate_))
      return;
    expansion_.expand_at(candidate_);
  }
}

// The first step is a direction of descent, even where the later ones have led astray. Once a part of it
// gains, but less than the best step, a shorter part will gain less still.
void SurrogateSearch::backtrack(Span step) {
  candidate_ = first_step_;
  for (int halving = 0; halving < kMostBacktracks; ++halving) {
    scale(candidate_, 0.5);
    expansion_.predict(candidate_, candidate_values_);
    if (!consider_candidate(step) && merit_.decrease(samples_.centre_values(), candidate_values_) > 0) return;
  }
}

Step SurrogateSearch::find(double radius, Span step) {
  fill(step, 0);
  copy(samples_.centre_values(), predicted_);
  descend(radius, step);
  if (passes_ > 1) backtrack(step);
  return {.length = solver_->length(step), .decrease = merit_.decrease(samples_.centre_values(), predicted_)};
}

}  // namespace cordon
