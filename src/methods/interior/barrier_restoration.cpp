#include "methods/interior/barrier_restoration.hpp"

#include <utility>

#include "globalization/acceptance.hpp"

namespace cordon {
namespace {

constexpr double kRestoringReach = 0.99;
constexpr double kLeastDamping = 1e-14;
// A decrease that is this small a share of the misfit ends the descent.
constexpr double kNegligibleGain = 1e-12;

}  // namespace

BarrierRestoration::BarrierRestoration(BarrierProblem& problem)
    : problem_(problem),
      barrier_(problem.barrier()),
      variances_(problem.residual().size()),
      weighted_residual_(variances_.size()),
      targets_(barrier_.side_count()),
      curvature_(barrier_.size()),
      gradient_(barrier_.size()) {}

double BarrierRestoration::misfit(View residual) const {
  double sum = 0;
  for (Index i = 0; i < std::ssize(residual); ++i) sum += square(residual[i]) / variances_[i];
  return sum / 2;
}

bool BarrierRestoration::find_direction() {
  const View residual = problem_.residual();
  for (Index i = 0; i < std::ssize(residual); ++i) weighted_residual_[i] = residual[i] / variances_[i];
  if (uses_hessian_) problem_.evaluate_row_hessian(weighted_residual_);
  barrier_.assign_curvature(curvature_);
  fill(targets_, mu_);
  fill(gradient_, 0);
  barrier_.add_gradient(targets_, gradient_);
  problem_.system().add_transposed(weighted_residual_, gradient_);
  const SlackSystem::Terms terms{curvature_, damping_, 1, variances_, uses_hessian_};
  if (!inertia_.solve(problem_.system(), terms, 0, gradient_, {}, step_)) return false;
  barrier_.complete(targets_, step_);
  return true;
}

// Armijo's rule. The damping falls after a whole step, and rises after a shortened one.
bool BarrierRestoration::search(double slope) {
  constexpr double kLeastFraction = 1e-10;
  constexpr double kDampingFactor = 5;
  constexpr double kLargestSpread = 1e6;
  const double before = misfit(problem_.residual()) + mu_ * problem_.merits().barrier;
  const StepLengths longest = barrier_.longest(step_, kRestoringReach);
  for (double share = 1; share >= kLeastFraction; share /= 2) {
    const double fraction = share * longest.primal;
    const Merits& trial = problem_.try_step(step_.primal, fraction);
    if (!trial.has_value()) continue;
    const double after = misfit(problem_.trial_residual()) + mu_ * trial.barrier;
    if (after > before + kLeastAgreement * fraction * slope + rounding_level(before) || !problem_.accept())
      continue;
    add_scaled(barrier_.multipliers(), longest.dual, step_.sides);
    barrier_.centre_multipliers(mu_, kLargestSpread);
    damping_ =
        share == 1 ? std::max(kLeastDamping, damping_ / kDampingFactor) : damping_ * kDampingFactor / share;
    problem_.context().progress.record({.length = fraction * norm(step_.primal)});
    return true;
  }
  return false;
}

// False once the misfit can fall no further.
bool BarrierRestoration::take_step() {
  constexpr double kBarrierFactor = 0.1;
  constexpr double kFastGain = 0.8;
  const double before = misfit(problem_.residual());
  if (!find_direction()) return false;
  const double slope = dot(gradient_, step_.primal);
  const double barrier_gap = mu_ * static_cast<double>(barrier_.side_count());
  if (std::max(-slope, barrier_gap) <= kNegligibleGain * before || !search(slope)) return false;
  if (-slope <= barrier_gap) mu_ *= kBarrierFactor;
  // Gauss-Newton is slow only where the residual will not vanish (Fletcher and Xu 1987).
  uses_hessian_ = problem_.curvature().is_exact() && misfit(problem_.residual()) > kFastGain * before;
  return true;
}

bool BarrierRestoration::descend(const BarrierFilter& filter, double mu, double wanted) {
  constexpr double kBarrierShare = 0.1;
  constexpr double kFirstDamping = 1e-4;
  Progress& progress = problem_.context().progress;
  const double tolerance = progress.goal().feasibility_tolerance;
  const double first_misfit = misfit(problem_.residual());
  if (!(first_misfit > 0)) return false;
  mu_ = kBarrierShare * first_misfit / std::max<Index>(1, barrier_.side_count());
  damping_ = kFirstDamping * std::min(1.0, std::sqrt(first_misfit));
  uses_hessian_ = false;
  barrier_.centre_multipliers(mu_, 1);
  progress.renew_patience();
  while (take_step()) {
    const Merits& merits = problem_.merits();
    Standing standing = problem_.standing();
    if (merits.infeasibility <= wanted && filter.allows(merits, mu)) return true;
    if (standing.violation <= tolerance && merits.infeasibility <= std::max(wanted, tolerance)) return true;
    standing.merit = misfit(problem_.residual());
    if (progress.finished(standing)) break;
  }
  return problem_.standing().violation <= tolerance;
}

// A stationary point of the misfit may be a saddle or a maximum, as where the Jacobian vanishes. From a
// minimizer, the descent merely comes back.
bool BarrierRestoration::leave_stationary_point() {
  constexpr double kRelativeSize = 0.1;
  if (problem_.context().problem.constraints.size == 0 || std::exchange(was_perturbed_, true)) return false;
  const View w = problem_.position();
  const Span step = gradient_;
  barrier_.assign_primal_curvature(curvature_);
  fill_scrambled(step);
  for (Index j = 0; j < barrier_.size(); ++j) {
    const double room = std::min(std::max(1.0, std::abs(w[j])), 1 / std::sqrt(curvature_[j]));
    step[j] *= barrier_.is_fixed(j) ? 0 : kRelativeSize * room;
  }
  return problem_.try_step(step, 1).has_value() && problem_.accept();
}

bool BarrierRestoration::restore(const BarrierFilter& filter, double mu, double wanted) {
  fill(variances_, 1);
  if (descend(filter, mu, wanted) || (leave_stationary_point() && descend(filter, mu, wanted))) return true;
  const View scales = problem_.row_scales();
  if (std::ranges::all_of(scales, [](double scale) { return scale == 1; })) return false;
  std::ranges::transform(scales, variances_.begin(), square);
  return descend(filter, mu, wanted);
}

}  // namespace cordon
