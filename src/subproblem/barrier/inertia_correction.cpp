#include "subproblem/barrier/inertia_correction.hpp"

namespace cordon {
namespace {

constexpr double kFirstShift = 1e-4;
constexpr double kLeastShift = 1e-20;
constexpr double kLargestShift = 1e40;
constexpr double kShiftDecay = 3;
constexpr double kShiftGrowth = 8;
constexpr double kFirstShiftGrowth = 100;
// While a remedy keeps being needed, the system is tried without it only once in so many iterations.
constexpr Index kRetrialPeriod = 3;

bool is_habit(Index streak) { return streak >= kRetrialPeriod && streak % kRetrialPeriod != 0; }

}  // namespace

double InertiaCorrection::raised(double shift) const {
  if (last_needed_shift_ == 0) return std::max(kFirstShift, kFirstShiftGrowth * shift);
  return std::max({kLeastShift, last_needed_shift_ / kShiftDecay, kShiftGrowth * shift});
}

bool InertiaCorrection::factor(SlackSystem& system, SlackSystem::Terms terms, double dual_regularization) {
  const double given_regularization = terms.dual_regularization;
  shift_ = is_habit(shifted_streak_) ? std::max(terms.shift, raised(0)) : terms.shift;
  if (is_habit(dependent_streak_))
    terms.dual_regularization = std::max(terms.dual_regularization, dual_regularization);
  while (shift_ <= kLargestShift) {
    terms.convexification = shift_ - terms.shift;
    const KktInertia inertia = system.factor(terms);
    if (inertia == KktInertia::right) break;
    if (inertia != KktInertia::nonconvex && terms.dual_regularization < dual_regularization) {
      terms.dual_regularization = dual_regularization;
    } else {
      shift_ = raised(shift_);
    }
  }
  shifted_streak_ = shift_ > terms.shift ? shifted_streak_ + 1 : 0;
  dependent_streak_ = terms.dual_regularization > given_regularization ? dependent_streak_ + 1 : 0;
  const bool is_solved = shift_ <= kLargestShift;
  if (shifted_streak_ > 0) last_needed_shift_ = is_solved ? shift_ : 0;
  return is_solved;
}

}  // namespace cordon
