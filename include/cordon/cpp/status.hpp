// How calls end: statuses, and errors as exceptions.
#pragma once

#include <stdexcept>
#include <string>
#include <string_view>

#include "../cordon.h"

// The inline namespace keeps these names apart from those inside the library.
namespace cordon {
inline namespace v1 {

enum class Status {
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

enum class Fault {
  argument = CORDON_ERROR_ARGUMENT,
  option = CORDON_ERROR_OPTION,
  unsupported = CORDON_ERROR_UNSUPPORTED,
  start = CORDON_ERROR_START,
  callback = CORDON_ERROR_CALLBACK,
  memory = CORDON_ERROR_MEMORY,
  internal = CORDON_ERROR_INTERNAL,
  indefinite = CORDON_ERROR_INDEFINITE,
};

inline std::string_view name(Status status) { return cordon_status_name(static_cast<int>(status)); }
inline std::string_view name(Fault fault) { return cordon_status_name(static_cast<int>(fault)); }
inline std::string_view version() { return cordon_version(); }

// The call that threw this changed nothing.
class Error : public std::runtime_error {
 public:
  Error(Fault fault, const std::string& cause) : std::runtime_error(cause), fault_(fault) {}

  Fault fault() const { return fault_; }

 private:
  Fault fault_;
};

namespace detail {

inline Status check(int code) {
  if (code < 0) throw Error(static_cast<Fault>(code), cordon_last_error());
  return static_cast<Status>(code);
}

[[noreturn]] inline void refuse(const std::string& cause) {
  throw Error(Fault::argument, "cordon: " + cause);
}

}  // namespace detail
}  // namespace v1
}  // namespace cordon
