#pragma once

#include "methods/context.hpp"

namespace cordon {

// Factors for the cost and for each row that bring large gradients down to a moderate size.
// Wächter and Biegler (2006), section 3.8.
struct GradientScaling {
  double cost = 1;
  Vector rows;
};

// By the derivatives at the context's iterate.
GradientScaling scale_by_gradients(Context& context);

}  // namespace cordon
