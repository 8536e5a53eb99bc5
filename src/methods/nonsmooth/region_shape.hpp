#pragma once

#include "subproblem/composite/step_box.hpp"

namespace cordon {

// The widths of a box-shaped region, relative to its radius. They start equal. In a long run the most
// sensitive variable is probably holding the others back, so they then drift towards the sizes of the
// variables.
class BoxShape {
 public:
  explicit BoxShape(Index n) : widths_(n, 1) {}

  // Call at the end of each accepted step.
  void follow(View x);
  void place(const Box& bounds, View x, double radius, StepBox& box) const;
  // In the norm of the region.
  double length(View step) const;

 private:
  Vector widths_;  // powers of two, so that a step on the boundary has exactly the radius
  Index steps_ = 0;
};

}  // namespace cordon
