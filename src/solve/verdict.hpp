// The one place where a status is decided. It trusts no method: it certifies the iterate itself.
#pragma once

#include "methods/context.hpp"

namespace cordon {

struct Verdict {
  Status status = Status::stalled;
  Certificate certificate{.stationarity = kNaN};  // NaN when the derivatives at the point are not known
  Indices without_effect;                         // variables
  bool is_slow = false;                           // whether a stalled run was still moving
  bool is_of_iterate = true;                      // false once the iterate has given way to a better point
  bool has_run_away = false;  // whether it crawled towards infinity, until rounding hid its violation
};

// For the iterate at which a method has ended.
Verdict judge(Context& context);
// For one at which it was interrupted. This calls no callback.
Verdict judge_interrupted(Context& context, Status status);

const char* status_name(int status);

}  // namespace cordon
