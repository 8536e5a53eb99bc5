#include "subproblem/barrier/primal_dual_equations.hpp"

namespace cordon {

PrimalDualEquations::PrimalDualEquations(Barrier& barrier, SlackSystem& system)
    : barrier_(barrier),
      system_(system),
      targets_(barrier.side_count()),
      curvature_(barrier.size()),
      work_(barrier.size()) {}

// An entry without limits is nearly free to move, and its slope has to vanish.
bool PrimalDualEquations::start_primal(Span w, View residual) {
  constexpr double kRegularization = 1e-8;
  constexpr double kWeightWithoutLimits = 1e-4;
  fill(curvature_, kWeightWithoutLimits);
  barrier_.for_each_side([&](Index j) { curvature_[j] = 1; });
  fill(work_, 0);
  if (system_.factor(
          {.curvature = curvature_, .dual_regularization = kRegularization, .has_hessian = false}) !=
          KktInertia::right ||
      !std::isfinite(system_.solve(work_, residual, step_, 1)))
    return false;
  add_scaled(w, 1, step_.primal);
  barrier_.shift_inside(w);
  return true;
}

View PrimalDualEquations::start_dual(View cost_gradient) {
  if (!std::isfinite(system_.solve(cost_gradient, {}, step_, 1))) step_.rows.assign(step_.rows.size(), 0);
  copy(cost_gradient, work_);
  system_.add_transposed(step_.rows, work_);
  barrier_.fit_multipliers(work_, max_norm(cost_gradient));
  return step_.rows;
}

void PrimalDualEquations::take_in(View gradient, View residual, SlackSystem::Terms& terms) {
  gradient_ = gradient;
  residual_ = residual;
  barrier_.assign_curvature(curvature_);
  terms.curvature = curvature_;
}

bool PrimalDualEquations::pose(View gradient, View residual, SlackSystem::Terms terms,
                               double dependent_row_regularization) {
  take_in(gradient, residual, terms);
  return inertia_.factor(system_, terms, dependent_row_regularization);
}

bool PrimalDualEquations::pose_if_convex(View gradient, View residual, SlackSystem::Terms terms) {
  take_in(gradient, residual, terms);
  return system_.factor(terms) == KktInertia::right;
}

// Steps under a barrier seldom gain more than four digits. Without one, a step may be the last.
double PrimalDualEquations::accuracy() const { return barrier_.side_count() > 0 ? 1e-8 : kFineAccuracy; }

// Without limits the first step solves the program, unless its rows are dependent.
std::optional<StepLengths> PrimalDualEquations::iterate_convex(View gradient, View residual, View multipliers,
                                                               double least_mu) {
  constexpr double kDependentRowRegularization = 1e-9;
  constexpr double kStabilizingShare = 0.01;  // 0.001 to 0.1 take the same iterations
  constexpr double kFractionToBoundary = 0.995;
  const double share =
      std::exchange(is_convex_program_, true) || barrier_.side_count() > 0 ? kStabilizingShare : 0;
  if (!pose(gradient, residual,
            {.dual_regularization = stabilizing_regularization(share, residual, multipliers)},
            kDependentRowRegularization) ||
      std::isnan(predict_and_correct(least_mu, kInfinity)))
    return std::nullopt;
  return Barrier::longest(step_, kFractionToBoundary);
}

bool PrimalDualEquations::solve(View residual, PrimalDualStep& step, double accuracy) {
  copy(gradient_, work_);
  barrier_.add_gradient(targets_, is_convex_program_ ? 0 : mu_, work_);
  const double error = system_.solve(work_, residual, step, accuracy);
  barrier_.complete(targets_, step);
  return std::isfinite(error);
}

void PrimalDualEquations::set_targets(double mu) {
  mu_ = mu;
  fill(targets_, mu);
}

bool PrimalDualEquations::aim_at(double mu) {
  set_targets(mu);
  return solve(residual_, step_, accuracy());
}

// The affine step only informs the next, so it needs no refinement.
double PrimalDualEquations::predict_and_correct(double least_mu, double largest_mu) {
  if (barrier_.side_count() == 0) return aim_at(0) ? least_mu : kNaN;
  set_targets(0);
  if (!solve(residual_, step_, 1)) return kNaN;
  const StepLengths affine = Barrier::longest(step_, 1);
  const double mu = std::max(least_mu, std::min(largest_mu, barrier_.probe(step_, affine)));

  set_targets(mu);
  barrier_.subtract_second_order(step_, affine, targets_);
  if (!solve(residual_, step_, accuracy())) return kNaN;
  restore_centrality(mu);
  return mu;
}

// Each corrector aims at a longer step, and is kept if it gains a share of that. As in Gondzio (1996), a
// dearer factorization deserves more correctors.
void PrimalDualEquations::restore_centrality(double mu) {
  constexpr double kAspiration = 0.2;
  constexpr double kLeastGain = 0.1;
  const int most = 1 + std::min(3, static_cast<int>(std::log2(1 + system_.solves_per_factorization() / 2)));
  StepLengths lengths = Barrier::longest(step_, 1);
  for (int corrector = 0; corrector < most && std::min(lengths.primal, lengths.dual) < 1 - kAspiration;
       ++corrector) {
    other_targets_ = targets_;
    barrier_.recentre_targets(
        step_, {std::min(1.0, lengths.primal + kAspiration), std::min(1.0, lengths.dual + kAspiration)}, mu,
        targets_);
    const bool is_solved = solve(residual_, other_step_, accuracy());
    const StepLengths reached = Barrier::longest(other_step_, 1);
    const double gain = reached.primal + reached.dual - lengths.primal - lengths.dual;
    if (!is_solved || gain < 0) return std::swap(targets_, other_targets_);
    std::swap(step_, other_step_);
    lengths = reached;
    if (gain < kLeastGain * kAspiration) return;
  }
}

double PrimalDualEquations::barrier_slope(double mu) const { return mu * barrier_.slope_along(step_.primal); }

}  // namespace cordon
