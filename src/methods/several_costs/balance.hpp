#pragma once

#include "methods/context.hpp"

namespace cordon {

// A factor for each cost, of at least 1, that makes it vary as much as the one that varies most around the
// iterate. Without these, a cost in small units would pass every test. The iterate needs its derivatives.
Vector balance_costs(Context& context);

}  // namespace cordon
