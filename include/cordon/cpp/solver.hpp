// The solver handle: solving again and again, stepping, and what can be asked after a solve.
#pragma once

#include "problem.hpp"

namespace cordon {
inline namespace v1 {

inline Request request_of(const Findings& pending) {
  return static_cast<Request>(pending.integer("request"));
}

// It copies the problem and the options, and shares their callbacks. It serves one thread at a time.
//
// If the problem has requests, any call may give a result with Status::pending. Its findings describe the
// request, and `reply` gives the next result.
class Solver : public detail::Handle<cordon_solver, cordon_solver_destroy> {
 public:
  explicit Solver(const Problem& problem, const Options& options = {})
      : Handle(cordon_solver_create, problem.handle(), present(options)),
        n_(problem.size()),
        of_problem_(problem.callbacks()),
        of_options_(options.callbacks()) {}

  Solver& update(const Problem& problem) {
    if (problem.handle() == nullptr) detail::refuse("the problem has been moved from");
    return update(problem.handle(), nullptr, problem.callbacks(), of_problem_);
  }
  Solver& update(const Options& options) {
    return update(nullptr, present(options), options.callbacks(), of_options_);
  }

  Result solve(Reals start) {
    Vector x(start.begin(), start.end());
    return receive(cordon_solver_solve, detail::sized("the start", Span(x), n_));
  }
  // Overwrites x, and makes no Result, so a loop of these allocates nothing.
  Status solve_in_place(Span x) {
    double* entries = detail::sized("x", x, n_);
    return detail::Crossing::into_library([&] { return cordon_solver_solve(handle(), entries, nullptr); });
  }

  Result reply(Reals values) {
    return receive(cordon_solver_reply, CORDON_OK, std::ssize(values), values.data());
  }
  Result reply(Undefined /*answer*/) { return receive(cordon_solver_reply, CORDON_UNDEFINED, 0, nullptr); }
  Result reply(Stop /*answer*/) { return receive(cordon_solver_reply, CORDON_STOP, 0, nullptr); }

  Result forward(const std::string& input, Reals direction) {
    return receive(cordon_solver_forward, input.c_str(), std::ssize(direction), direction.data());
  }
  Result adjoint(const std::string& output, Reals weights) {
    return receive(cordon_solver_adjoint, output.c_str(), std::ssize(weights), weights.data());
  }
  // Of all the variables, if none is named.
  Result covariance(const Indices& variables = {}) {
    return receive(cordon_solver_covariance, std::ssize(variables), variables.data());
  }
  Result profile(Index variable, double rise = 0.5) { return receive(cordon_solver_profile, variable, rise); }

 private:
  static const cordon_options* present(const Options& options) {
    if (options.handle() == nullptr) detail::refuse("the options have been moved from");
    return options.handle();
  }

  Solver& update(const cordon_problem* problem, const cordon_options* options, const Callbacks& given,
                 Callbacks& kept) {
    const bool have_changed = given != kept;
    Callbacks copied = have_changed ? given : Callbacks();
    detail::check(cordon_solver_update(handle(), problem, options));
    if (have_changed) kept = std::move(copied);
    return *this;
  }

  template <class Call, class... Arguments>
  Result receive(Call* call, Arguments... arguments) {
    const cordon_result* lent = nullptr;
    detail::Crossing::into_library([&] { return call(handle(), arguments..., &lent); });
    cordon_result* own = nullptr;
    detail::check(cordon_result_copy(lent, &own));
    return Result(own);
  }

  Index n_;
  Callbacks of_problem_;
  Callbacks of_options_;
};

}  // namespace v1
}  // namespace cordon
