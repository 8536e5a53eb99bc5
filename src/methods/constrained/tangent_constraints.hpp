// Where a curved constraint touches another constraint, as y = 1 - x^2 touches y <= 1, their linearizations
// close off the way past. SQP steps converge to the point of contact, and huge multipliers that cancel each
// other make it look like a solution whether it is one or not.
#pragma once

#include "methods/constrained/local_problem.hpp"

namespace cordon {

// Whether the iterate is feasible and has such multipliers.
bool rests_on_tangent_constraints(Context& context);

// Moves downhill with the nonlinear rows elastic, at a price far below those multipliers. False if it cannot.
bool step_across_tangent_constraints(Context& context);

}  // namespace cordon
