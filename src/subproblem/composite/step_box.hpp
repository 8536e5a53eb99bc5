#pragma once

#include "problem/box.hpp"

namespace cordon {

// The limits on a step: a trust region in the infinity norm, cut by the bounds.
struct StepBox {
  void place(const Box& bounds, View x, double radius) {
    lower.resize(x.size());
    upper.resize(x.size());
    for (Index j = 0; j < std::ssize(x); ++j) {
      lower[j] = std::max(bounds.lower(j) - x[j], -radius);
      upper[j] = std::min(bounds.upper(j) - x[j], radius);
    }
  }

  Vector lower;
  Vector upper;
};

}  // namespace cordon
