#include "methods/interior/direct_step.hpp"

namespace cordon {

DirectStep::DirectStep(BarrierProblem& problem, BarrierSchedule& schedule, BarrierFilter& filter)
    : problem_(problem),
      schedule_(schedule),
      filter_(filter),
      direction_(problem, schedule),
      corrected_residual_(problem.residual().size()) {}

bool DirectStep::is_negligible() const {
  constexpr double kUlps = 10;
  constexpr double kLeastSize = 1e-3;
  const View w = problem_.position();
  const View step = direction_.step().primal;
  for (std::size_t j = 0; j < w.size(); ++j) {
    if (std::abs(step[j]) > kUlps * kEpsilon * (kLeastSize + std::abs(w[j]))) return false;
  }
  return true;
}

// Moves to the point last tried.
bool DirectStep::move(const PrimalDualStep& step, double fraction) {
  // Keeps the primal-dual Hessian within sight of the primal one: Wächter and Biegler (2006), (16).
  constexpr double kLargestSpread = 1e10;
  const StepLengths longest = direction_.longest(step);
  const bool holds_multipliers = direction_.distrusts_multipliers(step, fraction / longest.primal);
  if (!problem_.accept(step.rows, holds_multipliers ? 0 : std::min(fraction, longest.dual))) return false;
  add_scaled(problem_.barrier().multipliers(), longest.dual, step.sides);
  problem_.barrier().centre_multipliers(schedule_.mu(), kLargestSpread);
  problem_.context().progress.record({.length = fraction * norm(step.primal), .barrier = schedule_.mu()});

  fraction_ = fraction;
  return true;
}

// Wächter and Biegler (2006), section 2.4. `infeasibility` is that of the point last tried.
bool DirectStep::correct(const BarrierFilter::Search& search, double infeasibility) {
  constexpr int kMostCorrections = 4;
  constexpr double kLeastGain = 0.99;
  // A correction is of second order, so one that is longer than the step leads somewhere else.
  const double longest_corrected = 2 * search.fraction * norm(direction_.step().primal);
  copy(problem_.residual(), corrected_residual_);
  double fraction = search.fraction;
  for (int correction = 0; correction < kMostCorrections; ++correction) {
    combine(corrected_residual_, fraction, corrected_residual_, 1, problem_.trial_residual());
    if (!direction_.solve_for(corrected_residual_, corrected_)) return false;
    fraction = direction_.longest(corrected_).primal;
    if (fraction * norm(corrected_.primal) > longest_corrected) return false;
    const Merits trial = problem_.try_step(corrected_.primal, fraction);
    if (filter_.accepts(search, trial) && move(corrected_, fraction)) {
      filter_.record(search, trial);
      return true;
    }
    if (!(trial.infeasibility < kLeastGain * infeasibility)) return false;
    infeasibility = trial.infeasibility;
  }
  return false;
}

bool DirectStep::try_fraction(const BarrierFilter::Search& search, Merits& trial) {
  const bool has_curved_rows = problem_.context().problem.constraints.size > 0;
  trial = problem_.try_step(direction_.step().primal, search.fraction);
  const bool passes =
      filter_.accepts(search, trial) || (has_curved_rows && filter_.admits_on_credit(search, trial));
  if (!passes || !move(direction_.step(), search.fraction)) return false;
  filter_.record(search, trial);
  return true;
}

bool DirectStep::search() {
  constexpr double kDeepCut = 0.1;
  const double longest = direction_.longest(direction_.step()).primal;
  BarrierFilter::Search search{problem_.merits(), schedule_.mu(), direction_.slope(), longest};
  for (const double least = filter_.least_fraction(search); search.fraction >= least; search.fraction /= 2) {
    Merits trial;
    if (try_fraction(search, trial)) {
      // Old entries of the filter that cut a step so deeply would cut the next ones too.
      if (search.fraction < kDeepCut * longest) filter_.clear();
      direction_.adapt_damping(search.fraction / longest, search.slope);
      return true;
    }
    // Mehrotra's step need not descend, so it gets one trial.
    if (schedule_.is_free()) {
      filter_.clear();
      return direction_.hold_mu() && this->search();
    }
    const bool may_be_maratos = problem_.context().problem.constraints.size > 0 &&
                                search.fraction == longest &&
                                trial.infeasibility >= search.from.infeasibility;
    if (may_be_maratos && correct(search, trial.infeasibility)) return true;
  }
  return false;
}

// Far from the rows their linearization may lie outside the limits. Steps are then blocked, while the
// multipliers grow without end, and the Hessian with them.
bool DirectStep::is_jammed() {
  constexpr double kShortFraction = 0.1;
  constexpr double kGrowth = 10;
  constexpr Index kMostJams = 4;  // after these, the rows are ill-conditioned rather than far
  const double multipliers = max_norm(problem_.multipliers());
  if (fraction_ >= kShortFraction || problem_.context().is_feasible()) {
    blocked_steps_ = 0;
    unblocked_multipliers_ = std::max(1.0, multipliers);
    return false;
  }
  return ++blocked_steps_ > 1 && multipliers > kGrowth * unblocked_multipliers_ && jams_++ < kMostJams;
}

DirectStep::Outcome DirectStep::take() {
  constexpr double kTinyFraction = 1e-3;
  constexpr Index kMostTinySteps = 10;
  tiny_steps_ = fraction_ < kTinyFraction ? tiny_steps_ + 1 : 0;
  if (const bool jams = is_jammed(); jams || tiny_steps_ >= kMostTinySteps) {
    fraction_ = 1;
    return jams ? Outcome::jammed : Outcome::failed;
  }
  if (!direction_.find()) return Outcome::failed;
  if (problem_.follow_ray(direction_.step().primal)) return Outcome::taken;
  if (!is_negligible()) return search() ? Outcome::taken : Outcome::failed;
  // The merits cannot judge such a step, but the multipliers may still gain from it.
  const PrimalDualStep& step = direction_.step();
  const double fraction = direction_.longest(step).primal;
  const bool moved = problem_.try_step(step.primal, fraction).has_value() && move(step, fraction);
  return moved ? Outcome::negligible : Outcome::failed;
}

}  // namespace cordon
