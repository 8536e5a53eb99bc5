#pragma once

#include "linalg/vector.hpp"

namespace cordon {

// Preconditioned conjugate gradients for A x = b. Sun and Yuan (2006), (4.2.44) to (4.2.50).
class LinearCg {
 public:
  // `apply` and `precondition` each take (View v, Span out). Starts from zero, and stops at a residual of
  // tolerance * |b|, or before a direction whose curvature is not positive. Returns the number of steps.
  template <class Apply, class Precondition>
  Index solve(Apply apply, Precondition precondition, View b, double tolerance, Index most_steps, Span x) {
    residual_.assign(b.begin(), b.end());
    direction_.assign(b.size(), 0);
    work_.resize(b.size());
    fill(x, 0);
    const double goal = tolerance * norm(b);
    double last_size = kInfinity;
    Index steps = 0;
    for (; steps < most_steps && norm(residual_) > goal; ++steps) {
      precondition(residual_, work_);
      const double size = dot(residual_, work_);
      combine(direction_, 1, work_, size / last_size, direction_);
      apply(direction_, work_);
      const double length = size / dot(direction_, work_);
      if (!(length > 0 && length < kInfinity)) break;
      add_scaled(x, length, direction_);
      add_scaled(residual_, -length, work_);
      last_size = size;
    }
    return steps;
  }

 private:
  Vector residual_;
  Vector direction_;
  Vector work_;
};

}  // namespace cordon
