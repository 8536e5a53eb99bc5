#pragma once

#include "globalization/radius_rules.hpp"

namespace cordon {

// Grows only when the region held the step back, and faster when the model proved exact, as it does on a
// quadratic program.
class BoundaryRadius final : public RadiusRule {
 public:
  void resize(const Step& step, const Trial& trial) override {
    if (!trial.accepted) {
      radius_ = std::min(radius_, step.length) / (trial.ratio < kWildRatio ? 4 : 2);
    } else if (trial.ratio < kPoorRatio) {
      radius_ = std::min(radius_, step.length / (trial.ratio < kVeryPoorRatio ? 4 : 2));
    } else if (step.on_boundary && trial.ratio > kGoodRatio) {
      radius_ = std::min(kLargest, radius_ * (std::abs(trial.ratio - 1) < kExactWithin ? 4 : 2));
    }
  }

 private:
  static constexpr double kWildRatio = -10;
  static constexpr double kVeryPoorRatio = 0.025;
  static constexpr double kPoorRatio = 0.1;
  static constexpr double kGoodRatio = 0.5;
  static constexpr double kExactWithin = 0.01;
  static constexpr double kLargest = 1e100;
};

}  // namespace cordon
