// The recursive multilevel trust region of Gratton, Sartenaer and Toint (2008).
#pragma once

#include "methods/context.hpp"

namespace cordon {

// Starts from the solution of the next coarser problem, which is found in the same way. A first radius of
// zero is taken from the problem.
void minimize_on_levels(Context& context, double first_radius);

}  // namespace cordon
