#include "methods/interior/direct_step.hpp"

namespace cordon {

DirectStep::DirectStep(BarrierProblem& problem, BarrierSchedule& schedule, BarrierFilter& filter)
    : problem_(problem),
      barrier_(problem.barrier()),
      schedule_(schedule),
      filter_(filter),
      targets_(barrier_.side_count()),
      curvature_(barrier_.size()),
      gradient_(barrier_.size()),
      corrected_residual_(problem.residual().size()),
      work_(barrier_.size()) {}

void DirectStep::aim_at(double mu) {
  fill(targets_, mu);
  copy(problem_.cost_gradient(), gradient_);
  barrier_.add_gradient(targets_, gradient_);
  problem_.system().add_transposed(problem_.multipliers(), gradient_);
}

// The share of each gap that a step may use up.
double DirectStep::reach() const {
  constexpr double kLeastReach = 0.99;
  constexpr double kLargestReach = 1 - 1e-10;
  return std::clamp(1 - schedule_.mu(), kLeastReach, kLargestReach);
}

bool DirectStep::find_direction() {
  constexpr double kSoftness = 1e-8;
  const double softness = kSoftness * std::pow(schedule_.mu(), 0.25);
  problem_.evaluate_hessian();
  barrier_.assign_curvature(curvature_);
  aim_at(schedule_.is_free() ? 0 : schedule_.mu());
  if (!inertia_.solve(problem_.system(), {.curvature = curvature_}, softness, gradient_, problem_.residual(),
                      step_))
    return false;
  barrier_.complete(targets_, step_);
  if (schedule_.is_free()) choose_free_barrier();
  return true;
}

// The step at hand is the affine one, for mu = 0.
void DirectStep::choose_free_barrier() {
  const StepLengths affine = barrier_.longest(step_, 1);
  schedule_.probe(barrier_.mean_product_after(step_, affine));
  std::swap(step_, corrected_);
  aim_at(schedule_.mu());
  problem_.system().solve(gradient_, problem_.residual(), step_);
  barrier_.complete(targets_, step_);
  if (!1 || inertia_.shift() > 0) return;

  barrier_.subtract_second_order(corrected_, targets_);
  copy(problem_.cost_gradient(), work_);
  barrier_.add_gradient(targets_, work_);
  problem_.system().add_transposed(problem_.multipliers(), work_);
  problem_.system().solve(work_, problem_.residual(), corrected_);
  barrier_.complete(targets_, corrected_);
  fill(targets_, schedule_.mu());
  const StepLengths plain = barrier_.longest(step_, reach());
  const StepLengths bent = barrier_.longest(corrected_, reach());
  if (std::min(bent.primal, bent.dual) >= std::min(plain.primal, plain.dual)) std::swap(step_, corrected_);
}

bool DirectStep::is_negligible() const {
  constexpr double kUlps = 10;
  const View w = problem_.position();
  for (Index j = 0; j < barrier_.size(); ++j) {
    if (std::abs(step_.primal[j]) > kUlps * kEpsilon * (1e-3 + std::abs(w[j]))) return false;
  }
  return true;
}

bool DirectStep::move(const PrimalDualStep& step, double fraction) {
  // Keeps the primal-dual Hessian within sight of the primal one: Wächter and Biegler (2006), (16).
  constexpr double kLargestSpread = 1e10;
  const double dual_fraction = barrier_.longest(step, reach()).dual;
  if (!problem_.accept(step.rows, fraction)) return false;
  add_scaled(barrier_.multipliers(), dual_fraction, step.sides);
  barrier_.centre_multipliers(schedule_.mu(), kLargestSpread);
  problem_.context().progress.record({.length = fraction * norm(step.primal)});
  crawl_ = fraction < 1e-3 ? crawl_ + 1 : 0;
  return true;
}

// Wächter and Biegler (2006), section 2.4. `infeasibility` is that of the point last tried.
bool DirectStep::correct(const BarrierFilter::Search& search, double infeasibility) {
  constexpr int kMostCorrections = 4;
  constexpr double kLeastGain = 0.99;
  copy(problem_.residual(), corrected_residual_);
  double fraction = search.fraction;
  for (int correction = 0; correction < kMostCorrections; ++correction) {
    combine(corrected_residual_, fraction, corrected_residual_, 1, problem_.trial_residual());
    if (!(problem_.system().solve(gradient_, corrected_residual_, corrected_) < 1)) return false;
    barrier_.complete(targets_, corrected_);
    fraction = barrier_.longest_primal(corrected_.primal, reach());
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

bool DirectStep::search() {
  fill(targets_, schedule_.mu());
  copy(problem_.cost_gradient(), work_);
  barrier_.add_gradient(targets_, work_);
  const double longest = barrier_.longest_primal(step_.primal, reach());
  BarrierFilter::Search search{problem_.merits(), schedule_.mu(), dot(work_, step_.primal), longest};
  const double least = filter_.least_fraction(search);
  const bool may_correct = problem_.context().problem.constraints.size > 0;
  bool blocked = false;
  for (; search.fraction >= least; search.fraction /= 2) {
    const Merits trial = problem_.try_step(step_.primal, search.fraction);
    if (filter_.accepts(search, trial) && move(step_, search.fraction)) {
      blocked_streak_ = blocked ? blocked_streak_ + 1 : 0;
      if (blocked_streak_ >= 5 && shortened_streak_++ < 5) filter_.clear(), blocked_streak_ = 0;
      filter_.record(search, trial);
      return true;
    }
    blocked = trial.has_value() && !filter_.allows(trial, search.mu);
    if (may_correct && search.fraction == longest && trial.infeasibility >= search.from.infeasibility &&
        correct(search, trial.infeasibility)) {
      return true;
    }
  }
  return false;
}

DirectStep::Outcome DirectStep::take() {
  if (crawl_ >= 10) {
    crawl_ = 0;
    return Outcome::failed;
  }
  if (!find_direction()) return Outcome::failed;
  if (!is_negligible()) return search() ? Outcome::taken : Outcome::failed;
  // The merits cannot judge such a step, but the multipliers may still gain from it.
  const double fraction = barrier_.longest_primal(step_.primal, reach());
  const bool moved = problem_.try_step(step_.primal, fraction).has_value() && move(step_, fraction);
  return moved ? Outcome::negligible : Outcome::failed;
}

}  // namespace cordon
