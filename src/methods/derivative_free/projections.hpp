// Projections onto the linear constraints, and onto the cone of the active ones.
#pragma once

#include "methods/context.hpp"

namespace cordon {

// Moves the iterate to the nearest point that satisfies the bounds and the linear constraints, or else to one
// that violates them least. False in that case, and if the functions have no value there.
bool enter_linear_constraints(Context& context);

// Gives the iterate its derivatives, and the multipliers that fit them best, for the verdict to judge.
void fit_multipliers(Context& context);

}  // namespace cordon
