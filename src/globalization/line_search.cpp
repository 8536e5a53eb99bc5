#include "globalization/line_search.hpp"

namespace cordon {
namespace {

constexpr int kMostSearchTrials = 60;

}  // namespace

StepRule::StepRule(const StepRuleSettings& settings) : settings_(settings) {
  // The strong Wolfe rule tends to an exact search as sigma vanishes.
  constexpr double kExactCurvature = 1e-9;
  if (settings.kind == StepRuleKind::exact) settings_ = {settings.kind, 0, kExactCurvature};
  recent_merits_.fill(-kInfinity);
}

double StepRule::allowance(double merit) {
  if (settings_.kind == StepRuleKind::none) return kInfinity;
  if (settings_.kind != StepRuleKind::nonmonotone) return 0;
  recent_merits_.at(searches_++ % recent_merits_.size()) = merit;
  return std::ranges::max(recent_merits_) - merit;
}

// Only the rules that need the trial's slope pay for it.
StepRule::Fit StepRule::judge(SearchPath& path, const Descent& descent, const Sample& shorter,
                              Sample& trial) const {
  using enum StepRuleKind;
  const Sample expected = path.forecast({trial.t, trial.t * descent.slope, descent.slope});
  if (!(trial.value < descent.allowance + settings_.decrease * expected.value)) return Fit::too_long;
  const StepRuleKind kind = settings_.kind;
  if (kind == armijo || kind == backtracking || kind == nonmonotone || kind == none) return Fit::good;
  if (kind == doubling) return trial.t < descent.first_length ? Fit::good : Fit::too_short;
  if (kind == goldstein)
    return trial.value < (1 - settings_.decrease) * expected.value ? Fit::too_short : Fit::good;

  trial.slope = path.slope_here();
  const double steepest = -settings_.curvature * expected.slope;
  if (trial.slope >= -steepest && (kind == wolfe || trial.slope <= steepest)) return Fit::good;
  // Close to the minimizer of an exact search the values are rounding noise, and the slope decides.
  constexpr double kClearRise = 1e-3;
  const bool has_risen = trial.value - shorter.value > kClearRise * std::abs(shorter.value);
  return trial.slope < 0 && !has_risen ? Fit::too_short : Fit::too_long;
}

// Interpolates what is known at the ends of the bracket, but stays away from them. Its lower end means to
// stop.
double StepRule::next_length(const Sample& shorter, const Sample& longer) const {
  using enum StepRuleKind;
  const StepRuleKind kind = settings_.kind;
  if (std::isinf(longer.t)) return (kind == doubling ? 2 : 4) * shorter.t;
  if (kind == doubling && shorter.t > 0) return shorter.t;
  const double width = longer.t - shorter.t;
  const double middle = shorter.t + width / 2;
  if (kind == armijo || kind == doubling || kind == goldstein) return middle;
  const bool has_slope = !std::isnan(longer.slope);
  const double t = has_slope ? cubic_minimizer(shorter, longer) : quadratic_minimizer(shorter, longer);
  if (std::isnan(t)) return middle;
  const double margin = (has_slope ? 0.01 : 0.1) * width;
  return std::clamp(t, shorter.t + margin, has_slope ? longer.t - margin : middle);
}

// Every rule narrows a bracket whose lower end is too short and whose upper end is too long.
std::optional<double> StepRule::search(SearchPath& path, Descent descent, double merit) {
  descent.allowance += allowance(merit);
  if (!(descent.slope < 0 || (descent.slope > 0 && std::isinf(descent.allowance)))) return std::nullopt;
  Sample shorter{0, 0, descent.slope};
  Sample longer{kInfinity};
  std::optional<double> kept;
  std::array<double, 2> widths{kInfinity, kInfinity};
  double t = std::min(descent.first_length, descent.longest);
  for (int count = 0; count < kMostSearchTrials && t - shorter.t > descent.shortest; ++count) {
    Sample trial{t, path.value_at(t)};
    const Fit fit = judge(path, descent, shorter, trial);
    const bool is_overshoot = trial.slope > 0 && trial.value < shorter.value && !kept;
    if (fit != Fit::too_long || is_overshoot) {
      path.keep();
      kept = t;
    }
    if (fit == Fit::good) break;
    (fit == Fit::too_short ? shorter : longer) = trial;
    // Interpolation that has not halved the bracket in two trials gives way to bisection.
    const double width = longer.t - shorter.t;
    t = width > widths[0] / 2 ? shorter.t + width / 2
                              : std::min(next_length(shorter, longer), descent.longest);
    widths = {widths[1], width};
    if (t - shorter.t <= kEpsilon * t) break;
  }
  return kept;
}

}  // namespace cordon
