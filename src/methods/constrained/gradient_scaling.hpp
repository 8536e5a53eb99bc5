// Factors that bring large gradients at the context's iterate down to a moderate size. Wächter and Biegler
// (2006), section 3.8.
#pragma once

#include "methods/context.hpp"

namespace cordon {

double scale_of_cost(Context& context);
Vector scales_of_rows(const Context& context);

}  // namespace cordon
