// Callables as C callbacks, and the way of an exception around the library.
#pragma once

#include <exception>
#include <memory>
#include <type_traits>

#include "arrays.hpp"

namespace cordon {
inline namespace v1 {

// Any callback may throw these. Stop ends a solve with the best point seen. Undefined, like a NaN, says that
// there is no value at this x.
struct Stop {};
struct Undefined {};

namespace detail {

// A callable that returns a code where none is read would be ignored, so it is refused.
template <class Callable, class Out, class... In>
concept Returns = std::is_invocable_r_v<Out, Callable&, In...> &&
    (!std::is_void_v<Out> || std::is_void_v<std::invoke_result_t<Callable&, In...>>);

}  // namespace detail

// Any callable with this signature, even one that cannot be copied. nullptr, a null function pointer and an
// empty std::function stand for a null callback.
template <class Signature>
class Callback;

template <class Out, class... In>
class Callback<Out(In...)> {
 public:
  Callback(std::nullptr_t = nullptr) {}
  template <detail::Returns<Out, In...> Callable>
  Callback(Callable callable) {
    if constexpr (std::is_assignable_v<Callable&, std::nullptr_t>) {
      if (!callable) return;
    }
    body_ = std::make_shared<BodyOf<Callable>>(std::move(callable));
  }

  // The `user` pointer of a C call, which keeps the callable alive, and the way back from it.
  std::shared_ptr<void> user() const { return body_; }
  static Out call(void* user, In... in) { return static_cast<Body*>(user)->call(in...); }

 private:
  struct Body {
    virtual ~Body() = default;
    virtual Out call(In... in) = 0;
  };
  template <class Callable>
  struct BodyOf final : Body {
    explicit BodyOf(Callable given) : callable(std::move(given)) {}
    Out call(In... in) override { return callable(in...); }
    Callable callable;
  };

  std::shared_ptr<Body> body_;
};

namespace detail {

// A call into the library that may call back. An exception waits here while the library returns with an
// error. Callbacks run on the caller's thread, so threads that share a problem, and nested solves, each get
// their own. The visibility gives all shared objects of a program the same `innermost_`.
class [[gnu::visibility("default")]] Crossing {
 public:
  Crossing(const Crossing&) = delete;
  Crossing& operator=(const Crossing&) = delete;

  template <class Call>
  static Status into_library(Call call) {
    Crossing crossing;
    const int code = call();
    if (crossing.thrown_) std::rethrow_exception(crossing.thrown_);
    return check(code);
  }

  // Runs a callback, and gives its code. The log has no code, so an ending is repeated by the next callback.
  template <class Call>
  static int out_of_library(Call call) {
    Crossing unheard(nullptr);  // serves a C call that was given the handle itself
    Crossing& crossing = innermost_ != nullptr ? *innermost_ : unheard;
    if (crossing.thrown_) return crossing.ending_;
    try {
      call();
    } catch (const Undefined&) {
      return CORDON_UNDEFINED;
    } catch (const Stop&) {
      crossing.ending_ = CORDON_STOP;
    } catch (...) {
      crossing.thrown_ = std::current_exception();
      if (!crossing.thrown_) throw;  // no C++ exception: the thread is being cancelled
      crossing.ending_ = CORDON_ERROR_CALLBACK;
    }
    return crossing.ending_;
  }

 private:
  Crossing() : outer_(std::exchange(innermost_, this)) {}
  explicit Crossing(std::nullptr_t) : outer_(innermost_) {}
  ~Crossing() { innermost_ = outer_; }

  static inline thread_local Crossing* innermost_ = nullptr;
  Crossing* outer_;
  std::exception_ptr thrown_;
  int ending_ = CORDON_OK;
};

// The body of a C callback that has no value to hand back.
template <class Function, class... In>
int relay(void* user, In&&... in) {
  return Crossing::out_of_library([&] { Function::call(user, in...); });
}

}  // namespace detail
}  // namespace v1
}  // namespace cordon
