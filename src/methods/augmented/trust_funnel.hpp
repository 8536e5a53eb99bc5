// Gould and Toint (2010), with inequalities through slacks that keep to their bounds. There is neither a
// penalty function nor a filter, and no step needs more than products.
#pragma once

#include "methods/context.hpp"

namespace cordon {

// A first radius of zero is taken from the problem.
void minimize_by_trust_funnel(Context& context, double first_radius);

}  // namespace cordon
