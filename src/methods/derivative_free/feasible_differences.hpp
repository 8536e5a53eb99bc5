#pragma once

#include "methods/context.hpp"

namespace cordon {

// For the rest of the solve, whatever the method, no callback sees a point outside the linear constraints.
// Differences then run along feasible directions, and so give the derivatives within the linear equalities
// only.
void keep_linear_constraints(Context& context);

}  // namespace cordon
