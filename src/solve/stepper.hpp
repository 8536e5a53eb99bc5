// Stepping. The work runs on a fiber, and its callbacks pause that until the user has replied, so every
// method takes the very path that it takes with callbacks.
#pragma once

#include "platform/fiber.hpp"
#include "problem/problem.hpp"
#include "solve/result.hpp"

namespace cordon {

inline constexpr int kAllRequests = 2 * CORDON_REQUEST_BATCH - 1;

class Stepper {
 public:
  Stepper() { request_.status = Status::pending; }
  // Unwinds any work that is under way.
  ~Stepper();
  Stepper(const Stepper&) = delete;
  Stepper& operator=(const Stepper&) = delete;

  // The problem with callbacks in place of its requests. They may be called only by work that was begun here.
  Problem with_callbacks(Problem problem);

  // These go on until the work needs a reply, and then return the request; or else until it ends, and return
  // its result. They throw what the work throws.
  template <class Work>
  const Result& begin(Work work) {
    if (!fiber_) fiber_.emplace();
    fiber_->start([this, &work] { shown_ = &Work(std::move(work))(); });
    return *shown_;
  }
  const Result& reply(int code, const double* values);
  // Throws if that reply is out of order, or does not fit the request.
  void check_reply(int code, Index count, const double* values) const;
  bool awaits_reply() const { return fiber_ && fiber_->is_under_way(); }

 private:
  void take_over(VectorFunction& function, int requests, int first_kind, const char* name);
  void take_over(HessianTerm& term, int requests, int kind, const char* name);
  Result& open_request(int kind, View x);
  Result& open_request(int kind, View x, double objective_weight, View weights);
  int await(Span values);
  int ask_for_batch(Batch& batch);
  int ask_for_value_and_gradient(View x, double& value, Span gradient);

  std::optional<Fiber> fiber_;
  const Result* shown_ = nullptr;
  Result request_;
  Span wanted_;
  int code_ = CORDON_OK;
  Vector joined_;  // room for a reply that fills several arrays
};

}  // namespace cordon
