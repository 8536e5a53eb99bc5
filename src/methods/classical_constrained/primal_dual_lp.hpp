#pragma once

#include "methods/context.hpp"

namespace cordon {

// Sun and Yuan (2006), Algorithm 9.7.1, from an infeasible start by (9.7.19), with a fixed share `centering`
// of the duality measure as each step's target. Throws if the objective turns out not to be linear.
void minimize_by_primal_dual_lp(Context& context, double centering);

}  // namespace cordon
