#include "methods/derivative_free/resolution_radius.hpp"

namespace cordon {
namespace {

constexpr double kContraction = 0.1;

}  // namespace

void ResolutionRadius::set_radius(double radius) {
  constexpr double kNearlyResolution = 1.5;
  constexpr double kLargest = 1e50;  // its fourth power still fits
  radius_ = radius <= kNearlyResolution * resolution_ ? resolution_ : std::min(radius, kLargest);
}

void ResolutionRadius::resize(const Step& step, const Trial& trial) {
  constexpr double kPoor = 0.1;
  constexpr double kGood = 0.7;
  const double length = trial.fraction * step.length;
  was_poor_ = !(trial.ratio >= kPoor);
  is_exhausted_ = !trial.accepted && radius_ <= resolution_;
  if (was_poor_) {
    set_radius(std::min(radius_ / 2, length));
  } else {
    set_radius(std::max(radius_ / 2, trial.ratio < kGood ? length : 2 * length));
  }
}

void ResolutionRadius::contract() {
  set_radius(kContraction * radius_);
  was_poor_ = is_exhausted_ = false;
}

bool ResolutionRadius::refine() {
  if (resolution_ <= last_) return false;
  const double former = resolution_;
  resolution_ = std::max(last_, kContraction * resolution_);
  set_radius(former / 2);
  was_poor_ = is_exhausted_ = false;
  return true;
}

}  // namespace cordon
