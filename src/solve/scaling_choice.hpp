#pragma once

#include "methods/context.hpp"

namespace cordon {

struct ScalingRequest {
  bool scales_variables = false;  // false keeps their units
  bool uses_derivatives = false;  // of the iterate, which has them
  bool is_start = false;  // elsewhere slopes and cost may have vanished, and only curvature shows the sizes
};

// Gathers the evidence at the context's iterate, and returns the change of units that it calls for.
Scaling choose_scaling(Context& context, const ScalingRequest& request);

// Units in which all equations have the same tolerance.
Scaling balance_equations(const Context& context);

}  // namespace cordon
