// The one place where a solve's status is decided. It trusts no method: it measures the iterate itself.
#pragma once

#include <optional>

#include "methods/context.hpp"

namespace cordon {

struct Verdict {
  Status status = Status::stalled;
  double stationarity = kNaN;  // NaN when the derivatives at the answer are not known
  std::string reason;
};

// Leaves the answer in the context's iterate: the solution, or else the best point seen.
Verdict reach_verdict(Context& context, std::optional<Status> interruption);

const char* status_name(int status);

}  // namespace cordon
