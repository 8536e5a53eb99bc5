// The Jacobi trust region of Yuan (2011). Each player proposes a step in a region of its own, and keeps it if
// its own cost falls. All then move at once, and the overall merit, the length of their slopes, resizes the
// regions.
#pragma once

#include "methods/context.hpp"

namespace cordon {

void find_nash_equilibrium(Context& context);

}  // namespace cordon
