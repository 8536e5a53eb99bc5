#include "globalization/radius_rules.hpp"

#include <numbers>

#include "globalization/acceptance.hpp"

namespace cordon {
namespace {

constexpr double kPoorRatio = 0.25;
constexpr double kGoodRatio = 0.75;
constexpr double kLargestRadius = 1e100;  // its square and its cube still fit

// Where the merit is likely to be least along a step that went too far.
double shortened(const Step& step, const Trial& trial) {
  if (trial.fraction < 1) return trial.fraction * step.length * (trial.accepted ? 1 : 0.5);
  return std::clamp(interpolated_fraction(step.slope, trial.decrease), 0.1, 0.5) * step.length;
}

}  // namespace

void ClassicalRadius::resize(const Step& step, const Trial& trial) {
  constexpr double kVeryGoodRatio = 0.9;
  const bool is_all_but_exact = std::abs(trial.ratio - 1) < 0.01;
  const double growth = is_all_but_exact ? 10 : 2.5;
  if (!trial.accepted || trial.fraction < 1) {
    radius_ = shortened(step, trial);
  } else if (trial.ratio < kPoorRatio) {
    radius_ = std::max(step.length / 2, std::min(radius_ / 2, step.length));
  } else if (trial.ratio >= kVeryGoodRatio) {
    radius_ = std::clamp(growth * step.length, radius_, std::max(radius_, kLargestRadius));
  }
}

void HeiRadius::resize(const Step& step, const Trial& trial) {
  constexpr double kLeast = 0.1;
  constexpr double kBelowThreshold = 0.85;
  constexpr double kAtThreshold = 1.15;
  constexpr double kMost = 5;
  const double excess = trial.ratio - kPoorRatio;
  const double factor = excess >= 0
                            ? kAtThreshold + (kMost - kAtThreshold) * 2 / std::numbers::pi * std::atan(excess)
                            : kLeast + (kBelowThreshold - kLeast) * std::exp(excess);
  radius_ = std::min(factor * trial.fraction * step.length, kLargestRadius);
}

void ProportionalRadius::start(Model& model) {
  radius_ = model.first_radius();
  if (const double measure = measure_(); measure > 0) multiple_ = radius_ / measure;
  constexpr double kMostGrowth = 1e6;  // Fan's cap M has only to lie far above the first multiple
  if (growth_ == Growth::after_good_ratio) largest_multiple_ = kMostGrowth * multiple_;
}

void ProportionalRadius::resize(const Step& step, const Trial& trial) {
  constexpr double kFactor = 4;
  if (trial.ratio < kPoorRatio) {
    // Skips the radii that would only repeat a rejected step.
    multiple_ *= (trial.accepted ? 1 : std::min(1.0, step.length / radius_)) / kFactor;
  } else if (growth_ == Growth::after_good_ratio ? trial.ratio > kGoodRatio : step.length > radius_ / 2) {
    multiple_ = std::min(kFactor * multiple_, largest_multiple_);
  }
  radius_ = std::min(multiple_ * measure_(), kLargestRadius);
}

void RetrospectiveRadius::resize(const Step& step, const Trial& trial) {
  constexpr double kPoor = 0.05;
  constexpr double kGood = 0.9;
  constexpr double kMostShrinking = 0.0625;
  constexpr double kShrinking = 0.25;
  constexpr double kGrowth = 2.5;
  if (!trial.accepted) {
    radius_ = shortened(step, trial);
    return;
  }
  const auto [slope, curvature, merit] = look_back_();
  const double explained = curvature / 2 - slope;  // m(-s) - m(0)
  const double ratio = reduction_ratio(trial.decrease, explained, merit);
  const double length = trial.fraction * step.length;
  if (ratio >= kGood) {
    radius_ = std::min(std::max(kGrowth * length, radius_), kLargestRadius);
  } else if (ratio < 0) {
    const double theta = -(1 - kGood) * slope / (-(1 - kGood) * slope + kGood * explained - trial.decrease);
    radius_ = std::min(kShrinking * length, std::max(kMostShrinking, theta) * radius_);
  } else if (ratio < kPoor) {
    radius_ = kShrinking * length;
  }
}

void AdaptiveRadius::start(Model& /*model*/) { radius_ = std::min(length_(), kLargestRadius); }

void AdaptiveRadius::resize(const Step& step, const Trial& trial) {
  constexpr double kShrinking = 0.75;
  if (trial.accepted) {
    radius_ = std::min(length_(), kLargestRadius);
    return;
  }
  // Skips the powers that would only repeat the rejected step.
  do {
    radius_ *= kShrinking;
  } while (radius_ >= trial.fraction * step.length && radius_ > std::numeric_limits<double>::min());
}

void CappedRadius::resize(const Step& step, const Trial& trial) {
  if (trial.ratio < kPoorRatio) {
    radius_ = step.length / 4;
  } else if (trial.ratio > kGoodRatio && step.on_boundary) {
    radius_ = std::min(2 * radius_, largest_);
  }
}

void DampingRule::resize(const Step& step, const Trial& trial) {
  rejections_ = trial.accepted ? 0 : rejections_ + 1;
  const double factor = trial.accepted
                            ? std::max(1.0 / 3, 1 - std::pow(2 * std::min(1.0, trial.ratio) - 1, 3))
                            : std::exp2(rejections_);
  radius_ = std::min(1 / (factor * std::max(step.multiplier, 1 / radius_)), kLargestRadius);
}

// After a failure the weight rises to what would have made the model right (Gould, Porcelli and Toint 2012).
void RegularizationWeight::resize(const Step& step, const Trial& trial) {
  constexpr double kLeastRise = 2;
  constexpr double kMostRise = 100;
  constexpr double kFall = 5;
  const double weight = 1 / radius_;
  const double share = step.multiplier * square(step.length) / step.decrease;  // of the regularizing term
  if (trial.ratio < 0.1) {
    const double needed = power_ * (1 - trial.ratio) * step.decrease / std::pow(step.length, power_);
    const bool was_felt = share >= 0.01;
    const double most = was_felt || !std::isfinite(needed) ? kMostRise * weight : kInfinity;
    radius_ = 1 / std::clamp(needed, kLeastRise * weight, most);
  } else if (trial.ratio >= kGoodRatio && (share >= 1e-3 || step.multiplier == 0)) {
    radius_ = std::min(kFall * radius_, kLargestRadius);
  }
}

}  // namespace cordon
