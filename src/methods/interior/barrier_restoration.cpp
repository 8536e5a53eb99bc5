#include "methods/interior/barrier_restoration.hpp"

#include <utility>

#include "globalization/acceptance.hpp"

namespace cordon {
namespace {

constexpr double kRestoringFractionToBoundary = 0.99;
constexpr double kLeastDamping = 1e-14;
// A decrease that is this small a share of the squared infeasibility ends the descent.
constexpr double kNegligibleGain = 1e-10;
constexpr double kFastGain = 0.8;  // Fletcher and Xu (1987)

}  // namespace

BarrierRestoration::BarrierRestoration(BarrierProblem& problem)
    : problem_(problem),
      barrier_(problem.barrier()),

      equations_(barrier_, problem.system()),
      gradient_(barrier_.size()) {}

double BarrierRestoration::squared_infeasibility(View residual) const { return dot(residual, residual) / 2; }

// Where Newton's model is not convex, Gauss-Newton's takes its place. A shift would swamp the Jacobian's
// small singular values, along which a discretized problem has to move furthest.
bool BarrierRestoration::find_direction() {
  const View residual = problem_.residual();
  if (uses_hessian_) problem_.evaluate_row_hessian(residual);
  fill(gradient_, 0);
  problem_.system().add_transposed(residual, gradient_);
  const auto terms = [&](bool has_hessian) -> SlackSystem::Terms {
    return {.shift = damping_, .dual_regularization = 1, .has_hessian = has_hessian};
  };
  const bool is_posed = (uses_hessian_ && equations_.pose_if_convex(gradient_, {}, terms(true))) ||
                        equations_.pose(gradient_, {}, terms(false), 0);
  return is_posed && equations_.aim_at(mu_);
}

// Moves by this share of the longest step, if that brings the merit down to `wanted`.
bool BarrierRestoration::try_step(const PrimalDualStep& step, double share, double wanted) {
  constexpr double kLargestSpread = 1e6;
  const StepLengths longest = Barrier::longest(step, kRestoringFractionToBoundary);
  const Merits& trial = problem_.try_step(step.primal, share * longest.primal);
  has_trial_ = trial.has_value();
  if (!has_trial_ || squared_infeasibility(problem_.trial_residual()) + mu_ * trial.barrier > wanted ||
      !problem_.accept())
    return false;
  add_scaled(barrier_.multipliers(), longest.dual, step.sides);
  barrier_.centre_multipliers(mu_, kLargestSpread);
  problem_.context().progress.record({.length = share * longest.primal * norm(step.primal), .barrier = mu_});
  return true;
}

// The rows that can be met form a curved valley. These steps, from the same factors, also remove what the
// linear model missed at the point last tried.
bool BarrierRestoration::try_corrected_steps(double wanted) {
  constexpr int kMostCorrections = 2;  // more gain little
  missed_.resize(problem_.residual().size());
  const PrimalDualStep* tried = &step_;
  for (int correction = 0; correction < kMostCorrections && has_trial_; ++correction, tried = &corrected_) {
    problem_.system().apply(tried->primal, missed_);
    combine(missed_, 1, problem_.trial_residual(),
            -barrier_.longest_primal(tried->primal, kRestoringFractionToBoundary), missed_);
    add_scaled(missed_, -1, problem_.residual());
    if (!equations_.solve_for(missed_, corrected_)) return false;
    if (try_step(corrected_, 1, wanted)) return true;
  }
  return false;
}

// Armijo's rule. The damping falls after a whole step, and rises after a shortened one.
bool BarrierRestoration::search(double slope) {
  constexpr double kLeastShare = 1e-10;
  constexpr double kDampingFactor = 5;
  const double before = squared_infeasibility(problem_.residual()) + mu_ * problem_.merits().barrier;
  const double longest = barrier_.longest_primal(step_.primal, kRestoringFractionToBoundary);
  for (double share = 1; share >= kLeastShare; share /= 2) {
    const double wanted = before + kLeastRatio * share * longest * slope + rounding_level(before);
    if (!try_step(step_, share, wanted) && !(share == 1 && try_corrected_steps(wanted))) continue;
    damping_ =
        share == 1 ? std::max(kLeastDamping, damping_ / kDampingFactor) : damping_ * kDampingFactor / share;
    return true;
  }
  return false;
}

// False once the squared infeasibility can fall no further.
bool BarrierRestoration::take_step() {
  constexpr double kBarrierFactor = 0.1;
  const double before = squared_infeasibility(problem_.residual());
  if (!find_direction()) return false;
  const double slope = dot(gradient_, step_.primal) + equations_.barrier_slope(mu_);
  const double barrier_gap = mu_ * static_cast<double>(barrier_.side_count());
  if (std::max(-slope, barrier_gap) <= kNegligibleGain * before || !search(slope)) return false;
  if (-slope <= barrier_gap) mu_ *= kBarrierFactor;
  // Gauss-Newton is slow only where the residual will not vanish (Fletcher and Xu 1987).
  uses_hessian_ =
      problem_.curvature().is_exact() && squared_infeasibility(problem_.residual()) > kFastGain * before;
  return true;
}

bool BarrierRestoration::begin() {
  constexpr double kBarrierShare = 0.1;
  constexpr double kFirstDamping = 1e-4;

  const double first_squared_infeasibility = squared_infeasibility(problem_.residual());
  if (!(first_squared_infeasibility > 0)) return false;
  mu_ = kBarrierShare * first_squared_infeasibility / std::max<Index>(1, barrier_.side_count());
  damping_ = kFirstDamping * std::min(1.0, std::sqrt(first_squared_infeasibility));
  uses_hessian_ = false;
  barrier_.centre_multipliers(mu_, 1);
  problem_.context().progress.reset_stagnation();
  return true;
}

void BarrierRestoration::approach() {
  constexpr double kEnough = 0.01;
  constexpr int kMostSlowSteps = 2;
  double now = squared_infeasibility(problem_.residual());
  const double enough = kEnough * now;
  if (!begin()) return;
  for (int slow = 0; slow < kMostSlowSteps && now > enough && take_step();) {
    const double before = std::exchange(now, squared_infeasibility(problem_.residual()));
    if (now > kFastGain * before) ++slow;
    if (problem_.context().progress.finished(problem_.errors())) return;
  }
}

bool BarrierRestoration::descend(const BarrierFilter& filter, double mu, double wanted) {
  Progress& progress = problem_.context().progress;
  if (!begin()) return false;
  while (take_step()) {
    const Merits& merits = problem_.merits();
    KktErrors errors = problem_.errors();
    if ((merits.infeasibility <= wanted && filter.allows(merits, mu)) || problem_.context().is_feasible())
      return true;
    errors.merit = squared_infeasibility(problem_.residual());
    if (progress.finished(errors)) break;
  }
  return problem_.context().is_feasible();
}

// A stationary point of the squared infeasibility may be a saddle or a maximum, as where the Jacobian
// vanishes. From a minimizer, the descent merely comes back.
bool BarrierRestoration::leave_stationary_point() {
  constexpr double kRelativeSize = 0.1;
  if (problem_.context().problem.constraints.size == 0 || std::exchange(was_perturbed_, true)) return false;
  const View w = problem_.position();
  const Span step = gradient_;
  Vector curvature(barrier_.size());
  barrier_.assign_primal_curvature(curvature);
  fill_scrambled(step);
  for (Index j = 0; j < barrier_.size(); ++j) {
    const double room = std::min(std::max(1.0, std::abs(w[j])), 1 / std::sqrt(curvature[j]));
    step[j] *= barrier_.is_fixed(j) ? 0 : kRelativeSize * room;
  }
  return problem_.try_step(step, 1).has_value() && problem_.accept();
}

bool BarrierRestoration::restore(const BarrierFilter& filter, double mu, double wanted) {
  return descend(filter, mu, wanted) || (leave_stationary_point() && descend(filter, mu, wanted));
}

}  // namespace cordon
