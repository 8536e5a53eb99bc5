#include "methods/interior/primal_dual_direction.hpp"

namespace cordon {

PrimalDualDirection::PrimalDualDirection(BarrierProblem& problem, BarrierSchedule& schedule)
    : problem_(problem),
      barrier_(problem.barrier()),
      schedule_(schedule),
      targets_(barrier_.side_count()),
      curvature_(barrier_.size()),
      gradient_(barrier_.size()),
      work_(barrier_.size()) {}

void PrimalDualDirection::assemble_gradient() {
  copy(problem_.cost_gradient(), gradient_);
  barrier_.add_gradient(targets_, gradient_);
  problem_.add_jacobian_transpose_times_multipliers(gradient_);
}

void PrimalDualDirection::set_target(double mu) {
  fill(targets_, mu);
  assemble_gradient();
}

bool PrimalDualDirection::solve_for(View residual, PrimalDualStep& step) {
  const double error = problem_.system().solve(gradient_, residual, step);
  barrier_.complete(targets_, step);
  return error < 1;
}

// A dual regularization of share * |residual| / |y| keeps dependent rows from changing y by more than |y| /
// share. It vanishes with the residual, so Newton's rate is kept, as in stabilized SQP (Wright 1998).
double PrimalDualDirection::stabilizing_regularization() const {
  constexpr double kSuspectMultiplier = 1e6;
  constexpr double kSuspectShare = 0.01;
  const double size = std::max(1.0, max_norm(problem_.multipliers()));
  const double share = std::max(distrust_, size > kSuspectMultiplier ? kSuspectShare : 0);
  return share * max_norm(problem_.residual()) / size;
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
  barrier_.assign_curvature(curvature_);
  set_target(schedule_.is_free() ? 0 : schedule_.mu());
  if (!inertia_.solve(problem_.system(),
                      {.curvature = curvature_, .dual_regularization = stabilizing_regularization()},
                      for_dependent_rows, gradient_, problem_.residual(), step_)) {
    return false;
  }
  barrier_.complete(targets_, step_);
  if (!schedule_.is_free()) return true;
  if (inertia_.shift() == 0) {
    predict_and_correct();
    return true;
  }
  // Near a saddle the affine step is short, and a free mu would collapse long before the solution.
  schedule_.hold_for_good();
  set_target(schedule_.mu());
  return solve_for(problem_.residual(), step_);
}

// The step at hand is the affine one. Mehrotra's corrector is kept only if it lets the step go further.
void PrimalDualDirection::predict_and_correct() {
  const auto shorter_length = [&](const PrimalDualStep& step) {
    const StepLengths lengths = longest(step);
    return std::min(lengths.primal, lengths.dual);
  };
  schedule_.set(barrier_.probe(step_));
  fill(targets_, schedule_.mu());
  barrier_.subtract_second_order(step_, targets_);
  assemble_gradient();
  const bool is_corrected = solve_for(problem_.residual(), other_step_);
  set_target(schedule_.mu());
  solve_for(problem_.residual(), step_);
  if (is_corrected && shorter_length(other_step_) >= shorter_length(step_)) std::swap(step_, other_step_);
}

double PrimalDualDirection::slope() {
  copy(problem_.cost_gradient(), work_);
  barrier_.add_gradient(targets_, work_);
  return dot(work_, step_.primal);
}

// Fast convergence needs steps that come as near to a limit as mu is to zero. But a step that a limit blocks
// early is not converging, and would only leave that gap far off the central path.
StepLengths PrimalDualDirection::longest(const PrimalDualStep& step) const {
  constexpr double kSafeFractionToBoundary = 0.99;
  constexpr double kLargestFractionToBoundary = 1 - 1e-10;
  constexpr double kNearlyWhole = 0.9;
  const bool is_blocked = barrier_.longest_primal(step.primal, 1) < kNearlyWhole;
  return barrier_.longest(
      step, is_blocked ? kSafeFractionToBoundary
                       : std::clamp(1 - schedule_.mu(), kSafeFractionToBoundary, kLargestFractionToBoundary));
}

}  // namespace cordon
