// Tells when a run should end, or be refined, in place of taking a step.
#pragma once

#include "methods/context.hpp"

namespace cordon {

// Whether the step is so short that the error of forward differences may have chosen it.
inline bool is_below_differences(const Context& context, View step) {
  const Differences* differences = context.first.differences();
  return differences != nullptr && differences->is_too_coarse_for(context.iterate.point.x, step);
}

// Whether the step leads to no new point.
inline bool is_void(const Context& context, View step) {
  return !all_finite(step) || std::ranges::equal(context.iterate.point.x, step,
                                                 [](double x, double change) { return x + change == x; });
}

// A step that promises less than the noise of the merit cannot be judged, so such steps are worth taking only
// while some error keeps falling.
class NoisySteps {
 public:
  // Call for each of them.
  bool have_stopped_gaining(double error) {
    // Newton's method at a singular point gains 1/2 to 2/3 in each step, and noise seldom gains this much
    // twice.
    constexpr double kClearGain = 0.8;
    constexpr int kMostIdle = 5;  // 3 to 8 solve the same problems
    if (error < kClearGain * least_error_) *this = NoisySteps(error);
    return ++idle_ > kMostIdle;
  }

  explicit NoisySteps(double least_error = kInfinity) : least_error_(least_error) {}

 private:
  double least_error_;
  int idle_ = 0;
};

}  // namespace cordon
