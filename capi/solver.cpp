// The entry points of the solver handle.
#include "solve/solver.hpp"

#include <numeric>

#include "boundary.hpp"
#include "linalg/reuse/memo.hpp"
#include "solve/general_options.hpp"
#include "solve/stepper.hpp"

using namespace cordon;
using namespace cordon::capi;

struct cordon_solver {
  Recycler recycler;
  Memo memo;
  Problem problem;  // with callbacks in place of its requests
  Options options;
  bool has_requests = false;
  bool is_running = false;
  Solver solver;
  Result analysis;
  Stepper stepper;  // the last, since work that it unwinds uses the others

  void take(const Problem* new_problem, const Options* new_options) {
    std::optional<Problem> posed;
    if (new_problem != nullptr) posed = stepper.with_callbacks(*new_problem);
    std::optional<Options> chosen;
    if (new_options != nullptr) chosen = *new_options;
    solver.disown_solution((!posed || have_same_shape(*posed, problem)) &&
                           (!chosen || choose_same_parts(*chosen, options)));
    if (posed) problem = std::move(*posed), has_requests = new_problem->requests != 0;
    if (chosen) options = std::move(*chosen);
  }
};

namespace {

// Lends the handle's memory to one call, and keeps its callbacks from making another.
class HandleInUse {
 public:
  explicit HandleInUse(cordon_solver& handle)
      : handle_(handle), recycler_(handle.recycler), memo_(&handle.memo, handle.options[kWarmStart]) {
    if (handle.is_running)
      fail(Fault::argument, "the handle is in use; a callback needs a handle of its own");
    handle.is_running = true;
  }
  ~HandleInUse() {
    handle_.is_running = false;
    if (!handle_.stepper.awaits_reply()) handle_.recycler.restock();
  }
  HandleInUse(const HandleInUse&) = delete;
  HandleInUse& operator=(const HandleInUse&) = delete;

 private:
  cordon_solver& handle_;
  Recycler::InUse recycler_;
  Memo::InUse memo_;
};

void require_no_request(const cordon_solver& handle) {
  if (handle.stepper.awaits_reply())
    fail(Fault::argument, "a request is pending; call cordon_solver_reply, with CORDON_STOP to give up");
}

// Work is a function of the problem and the options that owns its arguments, since it may outlast this call.
// `prepare` checks those, and makes it.
template <class Prepare>
int run_work(const char* function, cordon_solver* solver, const cordon_result** result, Prepare prepare) {
  offer(result, nullptr);
  const int traps = armed_traps();
  return computing(function, [&] {
    cordon_solver& handle = *present(solver, "solver");
    const HandleInUse in_use(handle);
    require_no_request(handle);
    if (handle.has_requests) present(result, "result, which receives the requests,");
    auto whole = [&handle, traps, work = prepare(handle)]() -> const Result& {
      return traps > 0 ? work(with_traps(handle.problem, traps), with_traps(handle.options, traps))
                       : work(handle.problem, handle.options);
    };
    const Result& shown = handle.has_requests ? handle.stepper.begin(std::move(whole)) : whole();
    offer(result, to_handle(&shown));
    return shown.status;
  });
}

// For work that gives a result of its own, from the solver, the problem and the options.
template <class Prepare>
int run_analysis(const char* function, cordon_solver* solver, const cordon_result** result, Prepare prepare) {
  return run_work(function, solver, result, [&](cordon_solver& handle) {
    present(result, "result");
    return [&handle, analyse = prepare(handle.problem)](const Problem& problem,
                                                        const Options& options) -> const Result& {
      return handle.analysis = analyse(handle.solver, problem, options);
    };
  });
}

Vector copy_of(const char* name, const double* values, Index count, Index size, std::string_view quantity) {
  if (count != size) fail(Fault::argument, quoted(quantity), " has ", size, " entries, but count = ", count);
  const View checked = finite_array(name, values, count);
  return {checked.begin(), checked.end()};
}

}  // namespace

int cordon_solver_create(const cordon_problem* problem, const cordon_options* options, cordon_solver** out) {
  return guarded(__func__, [&] {
    cordon_solver*& solver = cleared(out);
    auto made = std::make_unique<cordon_solver>();
    made->take(present(problem, "problem"), options);
    solver = made.release();
  });
}

void cordon_solver_destroy(cordon_solver* solver) { delete solver; }

int cordon_solver_update(cordon_solver* solver, const cordon_problem* problem,
                         const cordon_options* options) {
  return guarded(__func__, [&] {
    const HandleInUse in_use(*present(solver, "solver"));
    require_no_request(*solver);
    if (problem != nullptr && problem->n != solver->problem.n)
      fail(Fault::argument, "the handle is for ", solver->problem.n, " variables, but the problem has ",
           problem->n);
    solver->take(problem, options);
  });
}

int cordon_solver_solve(cordon_solver* solver, double* x, const cordon_result** result) {
  return run_work(__func__, solver, result, [&](cordon_solver& handle) {
    return [&handle, x](const Problem& problem, const Options& options) -> const Result& {
      const Result& answer = handle.solver.solve(problem, options, x);
      if (!handle.has_requests) answer.copy_array("x", {x, static_cast<std::size_t>(problem.n)});
      return answer;
    };
  });
}

int cordon_solver_reply(cordon_solver* solver, int code, int64_t count, const double* values,
                        const cordon_result** result) {
  return guarded(__func__, [&] {
    const HandleInUse in_use(*present(solver, "solver"));
    const cordon_result*& next = *present(result, "result");
    solver->stepper.check_reply(code, count, values);
    next = nullptr;
    const Result& shown = solver->stepper.reply(code, values);
    next = to_handle(&shown);
    return shown.status;
  });
}

int cordon_solver_forward(cordon_solver* solver, const char* input, int64_t count, const double* direction,
                          const cordon_result** result) {
  return run_analysis(__func__, solver, result, [&](const Problem& posed) {
    const std::size_t k = choice("input", input, Sensitivity::kInputNames);
    const auto kind = static_cast<Sensitivity::Input>(k);
    return [kind, along = copy_of("direction", direction, count, Sensitivity::size_of(posed, kind),
                                  Sensitivity::kInputNames.at(k))](Solver& known, const Problem& problem,
                                                                   const Options& options) {
      return known.sensitivity(problem, options).forward(kind, along);
    };
  });
}

int cordon_solver_adjoint(cordon_solver* solver, const char* output, int64_t count, const double* weights,
                          const cordon_result** result) {
  return run_analysis(__func__, solver, result, [&](const Problem& posed) {
    const std::size_t k = choice("output", output, Sensitivity::kOutputNames);
    const auto kind = static_cast<Sensitivity::Output>(k);
    return [kind, sum = copy_of("weights", weights, count, Sensitivity::size_of(posed, kind),
                                Sensitivity::kOutputNames.at(k))](Solver& known, const Problem& problem,
                                                                  const Options& options) {
      return known.sensitivity(problem, options).adjoint(kind, sum);
    };
  });
}

int cordon_solver_covariance(cordon_solver* solver, int64_t count, const int64_t* variables,
                             const cordon_result** result) {
  return run_analysis(__func__, solver, result, [&](const Problem& posed) {
    check_size("count", count, 0);
    Indices chosen(count > 0 ? count : posed.n);
    count > 0 ? void(std::copy_n(present(variables, "variables"), count, chosen.begin()))
              : std::iota(chosen.begin(), chosen.end(), 0);
    for (const Index j : chosen) require_variable(j, posed.n);
    return [chosen = std::move(chosen)](Solver& known, const Problem& problem, const Options& options) {
      return known.sensitivity(problem, options).covariance(chosen);
    };
  });
}

int cordon_solver_profile(cordon_solver* solver, int64_t variable, double rise,
                          const cordon_result** result) {
  return run_analysis(__func__, solver, result, [&](const Problem& posed) {
    require_variable(variable, posed.n);
    if (!(rise > 0 && rise < kInfinity))
      fail(Fault::argument, "rise = ", rise, " must be positive and finite");
    return [=](Solver& known, const Problem& problem, const Options& options) {
      return known.profile(problem, options, variable, rise);
    };
  });
}
