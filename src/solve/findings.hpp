// What goes into a result, in the user's units.
#pragma once

#include "methods/context.hpp"

#include "solve/result.hpp"

namespace cordon {

// The point, its values and multipliers, and the counts. `is_measured` says that the context's KktResiduals
// describes the iterate.
void report_iterate(const Context& context, bool is_measured, Result& result);

// The largest violation of a row.
double cost_in_user_units(const Context& context);
double violation_in_user_units(const Context& context);

}  // namespace cordon
