#pragma once

#include "methods/context.hpp"
#include "solve/options.hpp"

namespace cordon {

// Whether the iterate, which has its derivatives and is infeasible, is a stationary point of some norm of the
// violation. If so, its multipliers become the weights of the rows that show it, the largest of size 1.
bool is_least_violation(Context& context);

// Adds "constraint_blame" and "linear_blame", and for an infeasible ending names the rows in the reason.
void report_blame(Context& context, const Options& options, Result& result);

}  // namespace cordon
