// What every entry point needs: the handles, and the guard that keeps exceptions inside.
#pragma once

#include "cordon/cordon.h"
#include "held_traps.hpp"
#include "linalg/blas_host.hpp"
#include "problem/problem.hpp"
#include "solve/options.hpp"
#include "solve/result.hpp"

struct cordon_problem : cordon::Problem {};
struct cordon_options : cordon::Options {};

namespace cordon::capi {

// A result handle is the address of a Result, so that the monitor can be shown one that the core made.
inline const Result* from_handle(const cordon_result* handle) {
  return reinterpret_cast<const Result*>(handle);
}
inline const cordon_result* to_handle(const Result* result) {
  return reinterpret_cast<const cordon_result*>(result);
}
inline cordon_result* to_handle(Result* result) { return reinterpret_cast<cordon_result*>(result); }

// Keeps the cause of the exception in flight for cordon_last_error, and returns its code.
int record_error(const char* function) noexcept;

// Runs the body of an entry point, which returns a status or nothing. Pass __func__.
template <class Body>
int guarded(const char* function, Body body) {
  const HeldTraps held;
  try {
    if constexpr (std::is_void_v<decltype(body())>) {
      body();
      return 0;
    } else {
      return static_cast<int>(body());
    }
  } catch (...) {
    rethrow_if_foreign();
    return record_error(function);
  }
}

// The same for one that may call BLAS.
template <class Body>
int computing(const char* function, Body body) {
  return guarded(function, [&] {
    if (has_wide_blas()) {
      fail(Fault::unsupported,
           "this process has loaded a BLAS or LAPACK with 64-bit integers under the usual names, "
           "and Cordon needs 32-bit ones; load it with RTLD_LOCAL, or use a build whose names have a suffix");
    }
    return body();
  });
}

template <class Pointer>
Pointer present(Pointer pointer, const char* name) {
  if (pointer == nullptr) fail(Fault::argument, name, " is null");
  return pointer;
}

// Where a new handle goes. It is null unless the call succeeds.
template <class Handle>
Handle*& cleared(Handle** out) {
  return *present(out, "out") = nullptr;
}

// Writes an output that the caller may have left out.
template <class Value>
void offer(Value* out, std::type_identity_t<Value> value) {
  if (out != nullptr) *out = value;
}

// Throws unless least <= value <= most.
void require_within(const char* name, double value, double least, double most);

// The position of the user's word among the choices.
std::size_t choice(const char* what, const char* typed, Names choices);

inline Span output_array(double* values, Index count, const char* name) {
  check_size("count", count, 0);
  return {count > 0 ? present(values, name) : values, static_cast<std::size_t>(count)};
}

}  // namespace cordon::capi
