#pragma once

#include "methods/context.hpp"

namespace cordon {

// The values are those of the findings.
enum class LimitActivity : char { inactive, weak, strong };

// Which limits hold a solution. A weakly active one is met, but has no multiplier to speak of.
struct ActiveLimits {
  List<LimitActivity> bounds;
  List<LimitActivity> rows;
};

// The context's iterate must be measured. `curvatures` has a positive one for each variable.
ActiveLimits find_active_limits(const Context& context, View curvatures);

}  // namespace cordon
