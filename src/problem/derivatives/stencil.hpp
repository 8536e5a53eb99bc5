#pragma once

#include "problem/box.hpp"

namespace cordon {

enum class Side { either, down, up };

// One or two offsets from x_j, inside the bounds, from which a derivative follows.
struct Stencil {
  double near = 0;  // zero when the variable cannot move
  double far = 0;   // zero for a forward difference

  // A forward difference, which turns back at a bound.
  static Stencil forward(const Box& bounds, Index j, double x, double step, Side side = Side::either);
  // A central difference, or a one-sided one of the same order next to a bound.
  static Stencil central(const Box& bounds, Index j, double x, double step, Side side = Side::either);

  // The slope at 0 of the line or parabola through the changes of a function at the offsets.
  double slope(double near_change, double far_change) const {
    if (near == 0) return 0;
    if (far == 0) return near_change / near;
    return (near_change / near * far - far_change / far * near) / (far - near);
  }
  // The second derivative of that parabola.
  double curvature(double near_change, double far_change) const {
    return far == 0 ? 0 : 2 * (far_change / far - near_change / near) / (far - near);
  }
};

}  // namespace cordon
