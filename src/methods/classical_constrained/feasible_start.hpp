// First phases, for the methods that need a feasible start and are not given one.
#pragma once

#include "methods/context.hpp"

namespace cordon {

// Minimizes the violation until it is within `tolerance`. False if it stays larger.
bool move_into_feasible_set(Context& context, double tolerance);

// The same, and then moves off every limit that is not an equality. Throws if the set has no such point.
bool move_strictly_inside(Context& context);

}  // namespace cordon
