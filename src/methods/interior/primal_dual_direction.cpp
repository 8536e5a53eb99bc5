#include "methods/interior/primal_dual_direction.hpp"

namespace cordon {

PrimalDualDirection::PrimalDualDirection(BarrierProblem& problem, BarrierSchedule& schedule)
    : problem_(problem),
      barrier_(problem.barrier()),
      schedule_(schedule),
      equations_(barrier_, problem.system()) {}

// Huge multipliers suggest dependent rows, unless their rows have merely become flat in the units of the
// start.
double PrimalDualDirection::stabilizing_regularization() const {
  constexpr double kSuspectMultiplier = 1e6;
  constexpr double kSuspectShare = 0.01;
  constexpr double kFlatSlope = 1e-3;
  const View slopes = problem_.context().certifier.row_slopes();
  double largest = 0;
  for (std::size_t i = 0; i < slopes.size(); ++i)
    largest = std::max(largest, std::abs(problem_.multipliers()[i]) * std::min(1.0, slopes[i] / kFlatSlope));
  const double share = std::max(distrust_, largest > kSuspectMultiplier ? kSuspectShare : 0);
  return PrimalDualEquations::stabilizing_regularization(share, problem_.residual(), problem_.multipliers());
}

bool PrimalDualDirection::distrusts_multipliers(const PrimalDualStep& step, double share) {
  constexpr double kDeepCut = 0.1;
  constexpr double kWildGrowth = 100;
  constexpr double kFullDistrust = 0.1;
  constexpr double kDistrustDecay = 0.1;
  const bool is_wild =
      share < kDeepCut && max_norm(step.rows) > kWildGrowth * std::max(1.0, max_norm(problem_.multipliers()));
  distrust_ = is_wild ? kFullDistrust : kDistrustDecay * distrust_;
  return is_wild;
}

bool PrimalDualDirection::find() {
  // Wächter and Biegler (2006), section 3.1.
  constexpr double kRegularization = 1e-8;
  constexpr double kRegularizationPower = 0.25;
  const double for_dependent_rows = kRegularization * std::pow(schedule_.mu(), kRegularizationPower);
  problem_.evaluate_hessian();
  if (!equations_.pose(problem_.lagrangian_gradient(), problem_.residual(),
                       {.shift = damping_, .dual_regularization = stabilizing_regularization()},
                       for_dependent_rows))
    return false;
  is_convex_ = equations_.shift() == 0;
  // Near a saddle, or under damping, the affine step is short, and a free mu would collapse long before the
  // solution.
  if (!is_convex_) schedule_.hold();
  if (!schedule_.is_free()) return equations_.aim_at(schedule_.mu());
  const double mu = equations_.predict_and_correct(schedule_.least_free_mu(), schedule_.largest_mu());
  if (std::isnan(mu)) return false;
  schedule_.set(mu);
  return true;
}

// As in the method of Levenberg and Marquardt. The slope is about minus the curvature along the step, and a
// shift of that over its squared length would halve it.
void PrimalDualDirection::adapt_damping(double share, double slope) {
  constexpr double kCut = 0.3;  // two halvings
  constexpr double kDecay = 0.1;
  constexpr double kNegligible = 1e-10;
  const double curvature = -slope / dot(step().primal, step().primal);
  if (share == 1) damping_ = damping_ > kNegligible ? kDecay * damping_ : 0;
  if (share < kCut && curvature > 0) damping_ = std::max(damping_, curvature / share);
}

bool PrimalDualDirection::hold_mu() {
  schedule_.hold();
  return equations_.aim_at(schedule_.mu());
}

double PrimalDualDirection::slope() {
  return dot(problem_.cost_gradient(), step().primal) + equations_.barrier_slope(schedule_.mu());
}

// Fast convergence needs steps that come as near to a limit as mu is to zero. But a step that a limit blocks
// early is not converging, and would only leave that gap far off the central path.
StepLengths PrimalDualDirection::longest(const PrimalDualStep& step) const {
  constexpr double kSafeFractionToBoundary = 0.99;
  constexpr double kLargestFractionToBoundary = 1 - 1e-10;
  constexpr double kNearlyWhole = 0.9;
  const bool is_blocked = Barrier::longest(step, 1).primal < kNearlyWhole;
  return Barrier::longest(
      step, is_blocked ? kSafeFractionToBoundary
                       : std::clamp(1 - schedule_.mu(), kSafeFractionToBoundary, kLargestFractionToBoundary));
}

}  // namespace cordon
