#pragma once

#include "linalg/vector.hpp"

namespace cordon {

// Tells when the rows' multipliers have grown for another reason than a solution that needs them. Sizes are
// those of the largest, in the scaled problem.
class MultiplierWatch {
 public:
  // Call when the violation has clearly fallen, or is small enough.
  void mark_approach(Index iteration, double size) {
    last_approach_ = iteration;
    size_at_approach_ = std::max(1.0, size);
  }

  // Where the rows cannot be met, the multipliers run off along a proof of that, while the steps go on.
  bool suggest_infeasibility(Index iteration, double size) const {
    constexpr Index kLeastSteps = 10;
    constexpr double kGrowth = 1e3;
    return iteration >= last_approach_ + kLeastSteps && size > kGrowth * size_at_approach_;
  }

  // Call after a step that needed a shift of the Hessian. The multipliers then balance the shift times the
  // step, and so raise the curvature of the rows, and the next shift. Each alarm asks more of the next, since
  // the solution's may be large too.
  bool feed_on_shifts(double size) {
    constexpr double kGrowth = 10;
    if (size <= alarming_size_) return false;
    alarming_size_ *= kGrowth;
    return true;
  }

 private:
  Index last_approach_ = 0;
  double size_at_approach_ = kInfinity;
  double alarming_size_ = 1e6;  // 1e4 takes about the same iterations
};

}  // namespace cordon
