#pragma once

#include "methods/context.hpp"

namespace cordon {

// Whether the iterate, which has its derivatives and is infeasible, is a stationary point of the violation.
bool is_least_violation(Context& context);

}  // namespace cordon
