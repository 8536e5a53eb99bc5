#include "globalization/acceptance.hpp"

namespace cordon {

double rounding_level(double merit) {
  constexpr double kRoundingUlps = 10;
  return kRoundingUlps * kEpsilon * std::abs(merit);
}

double noise_level(double cost) { return 1e-12 * std::max(std::abs(cost), 1e-2); }

// Near a minimizer both decreases are rounding noise. The same cushion on each sends their ratio to 1.
double reduction_ratio(double actual, double predicted, double merit) {
  const double cushion = rounding_level(merit);
  return (actual + cushion) / (predicted + cushion);
}

double interpolated_fraction(double slope, double decrease) {
  const double curvature = -decrease - slope;
  return slope < 0 && curvature > 0 ? -slope / (2 * curvature) : 0;
}

Trial MonotoneAcceptance::judge(Model& model, const Step& step) {
  const double decrease = model.try_step(1);
  const double ratio = reduction_ratio(decrease, step.decrease, model.merit());
  return {ratio >= least_ratio_, decrease, ratio};
}

Trial NonmonotoneAcceptance::judge(Model& model, const Step& step) {
  const double merit = model.merit();
  Trial trial = MonotoneAcceptance(least_ratio_).judge(model, step);
  const Past& worst = *std::ranges::max_element(history_, {}, &Past::merit);
  if (!trial.accepted && worst.merit > merit) {
    const double ratio =
        reduction_ratio(worst.merit - merit + trial.decrease, worst.predicted_since + step.decrease, merit);
    trial.accepted = ratio >= least_ratio_;
  }
  if (trial.accepted) {
    history_.at(accepted_++ % history_.size()) = {merit, 0};
    for (Past& past : history_) past.predicted_since += step.decrease;
  }
  return trial;
}

Trial BacktrackingAcceptance::judge(Model& model, const Step& step) {
  constexpr int kMostBacktracks = 6;
  Trial trial = whole_step_.judge(model, step);
  for (int backtrack = 0; backtrack < kMostBacktracks && !trial.accepted && step.slope < 0; ++backtrack) {
    trial.fraction *=
        std::clamp(interpolated_fraction(trial.fraction * step.slope, trial.decrease), 0.1, 0.5);
    trial.decrease = model.try_step(trial.fraction);
    trial.accepted = trial.decrease >= -kLeastRatio * trial.fraction * step.slope;
  }
  return trial;
}

}  // namespace cordon
