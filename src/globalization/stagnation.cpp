#include "globalization/stagnation.hpp"

namespace cordon {
namespace {

// An error must fall to this share to count as lower: noise seldom does that twice, and convergence does.
constexpr double kClearGain = 0.9;

}  // namespace

void Stagnation::reset() {
  best_ = {kInfinity, kInfinity, kInfinity};
  idle_iterations_ = 0;
}

// A gain is a merit lower by more than rounding, or a clearly lower stationarity or violation.
void Stagnation::observe(const KktErrors& errors, View x) {
  const auto gains = [&](double& best, double value, double threshold) {
    if (!(value < threshold)) return;
    best = value;
    idle_iterations_ = 0;
  };
  const double merit = std::isnan(errors.merit) ? errors.cost : errors.merit;
  gains(best_.cost, merit, best_.cost - 16 * kEpsilon * std::abs(merit));
  gains(best_.stationarity, errors.stationarity, kClearGain * best_.stationarity);
  gains(best_.violation, errors.violation, kClearGain * best_.violation);
  judge_rate(errors, x);
}

// A rejection shrinks the region, which is a gain of a kind, so it counts for little.
void Stagnation::record(bool is_accepted) {
  ++iterations_;
  idle_iterations_ += is_accepted ? 1 : 0.1;
}

// Slow methods gain unevenly, so the allowance grows with the length of the run.
bool Stagnation::has_stagnated() const {
  return idle_iterations_ > 30 + 0.1 * static_cast<double>(iterations_);
}

// What is left to gain is at most the slope over a move of the size of x, and seldom more than the cost
// itself. A run crawls if a long stretch has gained a sliver of that, and has not lowered its errors either.
void Stagnation::judge_rate(const KktErrors& errors, View x) {
  // At that rate, what is left would take 100,000 iterations.
  constexpr Index kStretch = 500;
  constexpr double kSliver = 5e-3;
  KktErrors& least = least_since_milestone_;
  least = {std::min(least.cost, errors.cost), std::min(least.violation, errors.violation),
           std::min(least.stationarity, errors.stationarity)};
  if (iterations_ < next_milestone_) return;
  next_milestone_ = iterations_ + kStretch;
  const KktErrors before = std::exchange(least_before_, least);
  is_crawling_ =
      std::abs(before.cost - least.cost) <=
          kSliver * std::min(least.stationarity * std::max(1.0, max_norm(x)), std::abs(least.cost)) &&
      least.violation >= kClearGain * before.violation &&
      least.stationarity >= kClearGain * before.stationarity;
  least = {kInfinity, kInfinity, kInfinity};
}

}  // namespace cordon
