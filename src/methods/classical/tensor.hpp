#pragma once

#include "globalization/line_search.hpp"
#include "methods/context.hpp"

namespace cordon {

// Schnabel and Chow (1991); Sun and Yuan (2006), Algorithm 6.3.6, with one past point and a line search.
void minimize_by_tensor_model(Context& context, const StepRuleSettings& step_rule);

}  // namespace cordon
