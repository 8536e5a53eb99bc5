// How a solve ends, and the two exceptions that end it early. Neither leaves the library.
#pragma once

#include <stdexcept>
#include <string>

#include "cordon/cordon.h"
#include "problem/text.hpp"

namespace cordon {

enum class Status : int {
  converged = CORDON_CONVERGED,
  iteration_limit = CORDON_ITERATION_LIMIT,
  evaluation_limit = CORDON_EVALUATION_LIMIT,
  time_limit = CORDON_TIME_LIMIT,
  stopped = CORDON_STOPPED,
  stalled = CORDON_STALLED,
  unbounded = CORDON_UNBOUNDED,
  infeasible = CORDON_INFEASIBLE,
  rootless = CORDON_ROOTLESS,
  pending = CORDON_PENDING,
  degenerate = CORDON_DEGENERATE,
};

enum class Fault : int {
  argument = CORDON_ERROR_ARGUMENT,
  option = CORDON_ERROR_OPTION,
  unsupported = CORDON_ERROR_UNSUPPORTED,
  start = CORDON_ERROR_START,
  callback = CORDON_ERROR_CALLBACK,
  memory = CORDON_ERROR_MEMORY,
  internal = CORDON_ERROR_INTERNAL,
  indefinite = CORDON_ERROR_INDEFINITE,
};

// There is no answer to give.
class Error : public std::runtime_error {
 public:
  Error(Fault fault, const String& message) : std::runtime_error(message.c_str()), fault_(fault) {}
  Fault fault() const { return fault_; }

 private:
  Fault fault_;
};

template <class... Parts>
[[noreturn]] void fail(Fault fault, const Parts&... parts) {
  throw Error(fault, text(parts...));
}

// A limit was reached, or the user asked to stop. The best point so far is the answer, so a method needs
// no code for this, as long as it keeps its Iterate consistent across calls to the evaluator.
struct Interruption {
  Status status;
};

}  // namespace cordon
