// What goes into a result, in the user's units.
#pragma once

#include "methods/context.hpp"
#include "problem/scaling.hpp"
#include "solve/result.hpp"

namespace cordon {

// The point, its values and multipliers, and the counts. `is_measured` says that the context's Optimality
// describes the iterate.
void report_iterate(const Context& context, const ScaledProblem& scaling, bool is_measured, Result& result);

}  // namespace cordon
