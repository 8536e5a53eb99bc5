#pragma once

#include "globalization/interval_search.hpp"
#include "methods/context.hpp"

namespace cordon {

// For a problem of one variable: brackets a minimizer, and narrows the bracket. Each trial is an iteration.
void minimize_in_one_dimension(Context& context, IntervalMethod method);

}  // namespace cordon
