#pragma once

#include <ctime>

namespace cordon {

// The time since its construction.
class Stopwatch {
 public:
  double seconds() const { return read(CLOCK_MONOTONIC) - began_; }

  // Reading the exact clock takes as long as a small callback. The coarse one, where there is one, is several
  // times as fast and only a tick behind, so it answers until the limit is near.
  bool has_reached(double limit) const {
#ifdef CLOCK_MONOTONIC_COARSE
    constexpr double kSeveralTicks = 0.05;
    if (read(CLOCK_MONOTONIC_COARSE) - began_ < limit - kSeveralTicks) return false;
#endif
    return seconds() >= limit;
  }

 private:
  static double read(clockid_t clock) {
    timespec now{};
    clock_gettime(clock, &now);
    return static_cast<double>(now.tv_sec) + 1e-9 * static_cast<double>(now.tv_nsec);
  }

  double began_ = read(CLOCK_MONOTONIC);
};

}  // namespace cordon
