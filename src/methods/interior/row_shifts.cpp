// Rows so ill-conditioned, or degenerate, that their last residuals cannot be removed. Each further digit
// would move x far and raise the multipliers without end, and the tolerance does not ask for it.
#include "methods/interior/barrier_problem.hpp"

namespace cordon {
namespace {

template <class Limit>
bool are_within(View shifts, View residuals, Limit limit) {
  for (Index i = 0; i < std::ssize(shifts); ++i) {
    if (std::abs(shifts[i] + residuals[i]) > limit(i)) return false;
  }
  return true;
}

}  // namespace

bool BarrierProblem::absorb_stubborn_residuals() {
  // Newton's method gains a digit in far fewer steps.
  constexpr double kDigit = 0.1;
  constexpr Index kStubbornSteps = 5;
  constexpr int kMostAbsorptions = 3;
  constexpr double kLargestShare = 0.5;  // leaves room for later residuals
  constexpr double kNegligibleShare = 1e-3;
  const Evaluator& evaluator = context_.evaluator;
  const auto are_within_share = [&](double share) {
    return are_within(row_shifts_, here_.residual,
                      [&](Index i) { return share * evaluator.row_tolerances()[i]; });
  };
  const double limit = kLargestShare * context_.certifier.tolerances().feasibility;
  if (here_.merits.infeasibility < kDigit * stubborn_infeasibility_ ||
      !are_within(row_shifts_, here_.residual, [&](Index i) { return limit / evaluator.scaling().row(i); })) {
    stubborn_infeasibility_ = here_.merits.infeasibility;
    stubborn_steps_ = 0;
  }
  if (++stubborn_steps_ <= kStubbornSteps || absorptions_ >= kMostAbsorptions ||
      are_within_share(kNegligibleShare))
    return false;
  context_.certifier.waive_margin(context_.iterate);
  if (!are_within_share(kLargestShare)) return false;
  ++absorptions_;
  add_scaled(row_shifts_, 1, here_.residual);
  measure(context_.iterate.point, here_);
  barrier_.move_to(here_.w);
  return true;
}

// The shifts times their multipliers may fail the certificate's test of the gap, and no step will change
// that.
bool BarrierProblem::has_solved_shifted_rows() {
  constexpr double kNearLeast = 10;
  Certifier& certifier = context_.certifier;
  return absorptions_ > 0 && barrier_.mean_product() <= kNearLeast * least_barrier() &&
         certifier.certify(context_.iterate, Effort::none).worst.test == Shortfall::Test::gap;
}

// Residuals may also have stayed only because the steps were short. From the solution they then vanish at
// once, so the shifts are dropped one time.
BarrierProblem::Shifts BarrierProblem::review_shifts() {
  if (!has_solved_shifted_rows()) return absorb_stubborn_residuals() ? Shifts::changed : Shifts::kept;
  if (std::exchange(has_dropped_shifts_, true)) return Shifts::solved;
  absorptions_ = 0;
  stubborn_infeasibility_ = kInfinity;
  fill(row_shifts_, 0);
  measure(context_.iterate.point, here_);
  barrier_.move_to(here_.w);
  return Shifts::changed;
}

}  // namespace cordon
