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
  if (!merit.problem().loss().is_smooth()) return make_nonsmooth_loss_step(space, merit);
  if (merit.outputs().constraints > 0 || space.rows().rows() > 0) return make_program_step(space, merit);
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

void SurrogateSearch::consider_candidate(Span step) {
  if (!(merit_.decrease(predicted_, candidate_values_) > 0)) return;
  copy(candidate_, step);
  copy(candidate_values_, predicted_);
}

Step SurrogateSearch::find(double radius, Span step) {
  const View at_centre = samples_.values(samples_.centre());
  fill(step, 0);
  copy(at_centre, predicted_);
  for (int pass = 0; pass < passes_; ++pass) {
    pass == 0 ? expansion_.expand_at_centre() : expansion_.expand_at(candidate_);
    solver_->solve(expansion_, radius, candidate_);
    if (pass == 0) first_step_ = candidate_;
    expansion_.predict(candidate_, candidate_values_);
    merit_.favour(at_centre, candidate_values_, radius);
    consider_candidate(step);
  }
  // The first step is a direction of descent, even where the later ones have led astray.
  candidate_ = first_step_;
  for (int backtrack = 0; backtrack < kMostBacktracks && passes_ > 1; ++backtrack) {
    scale(candidate_, 0.5);
    expansion_.predict(candidate_, candidate_values_);
    consider_candidate(step);
  }
  return {.length = solver_->length(step), .decrease = merit_.decrease(at_centre, predicted_)};
}

}  // namespace cordon
