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
  const SlackSystem::Terms given = terms;
  if (is_habit(shifted_streak_)) terms.shift = std::max(terms.shift, raised(0));
  if (is_habit(dependent_streak_))
    terms.dual_regularization = std::max(terms.dual_regularization, dual_regularization);
  while (terms.shift <= kLargestShift) {
    const KktInertia inertia = system.factor(terms);
    if (inertia == KktInertia::right) break;
    if (inertia != KktInertia::nonconvex && terms.dual_regularization < dual_regularization) {
      terms.dual_regularization = dual_regularization;
    } else {
      terms.shift = raised(terms.shift);
    }
  }
  shift_ = terms.shift;
  shifted_streak_ = terms.shift > given.shift ? shifted_streak_ + 1 : 0;
  dependent_streak_ = terms.dual_regularization > given.dual_regularization ? dependent_streak_ + 1 : 0;
  const bool is_solved = terms.shift <= kLargestShift;
  if (shifted_streak_ > 0) last_needed_shift_ = is_solved ? terms.shift : 0;
  return is_solved;
}

}  // namespace cordon
