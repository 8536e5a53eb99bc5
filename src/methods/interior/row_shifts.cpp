#include "methods/interior/row_shifts.hpp"

#include <utility>

namespace cordon {

bool RowShifts::absorb_if_stubborn(View residual, double infeasibility) {
  // Newton's method gains a digit in far fewer steps.
  constexpr double kDigit = 0.1;
  constexpr Index kStubbornSteps = 5;
  constexpr int kMostAbsorptions = 3;
  constexpr double kLargestShare = 0.5;  // leaves room for later residuals
  constexpr double kNegligibleShare = 1e-3;
  const Evaluator& evaluator = context_.evaluator;
  const auto are_within = [&](auto limit) {
    for (Index i = 0; i < std::ssize(shifts_); ++i) {
      if (std::abs(shifts_[i] + residual[i]) > limit(i)) return false;
    }
    return true;
  };
  const auto are_within_share = [&](double share) {
    return are_within([&](Index i) { return share * evaluator.row_tolerances()[i]; });
  };
  const double limit = kLargestShare * context_.certifier.tolerances().feasibility;
  if (infeasibility < kDigit * stubborn_infeasibility_ ||
      !are_within([&](Index i) { return limit / evaluator.scaling().row(i); })) {
    stubborn_infeasibility_ = infeasibility;
    stubborn_steps_ = 0;
  }
  if (++stubborn_steps_ <= kStubbornSteps || absorptions_ >= kMostAbsorptions ||
      are_within_share(kNegligibleShare))
    return false;
  context_.certifier.waive_margin(context_.iterate);
  if (!are_within_share(kLargestShare)) return false;
  ++absorptions_;
  add_scaled(shifts_, 1, residual);
  return true;
}

// The shifts times their multipliers may fail the certificate's test of the gap, and no step will change
// that.
bool RowShifts::fails_only_by_gap() {
  return context_.certifier.certify(context_.iterate, Effort::none).worst.test == Shortfall::Test::gap;
}

// Residuals may also have stayed only because the steps were short. From the solution they then vanish at
// once, so the shifts are dropped one time.
RowShifts::Review RowShifts::review(View residual, double infeasibility, bool is_barrier_spent) {
  if (absorptions_ == 0 || !is_barrier_spent || !fails_only_by_gap())
    return absorb_if_stubborn(residual, infeasibility) ? Review::changed : Review::kept;
  if (std::exchange(were_dropped_, true)) return Review::solved;
  absorptions_ = 0;
  stubborn_infeasibility_ = kInfinity;
  fill(shifts_, 0);
  return Review::changed;
}

}  // namespace cordon
