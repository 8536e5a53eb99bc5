// The entry points that solve, and that read a result.
#include "solve/solve.hpp"

#include "boundary.hpp"
#include "linalg/reuse/memo.hpp"
#include "solve/derivative_check.hpp"

using namespace cordon;
using namespace cordon::capi;

namespace {

const Result& opened(const cordon_result* result) { return *from_handle(present(result, "result")); }

}  // namespace

int cordon_solve(const cordon_problem* problem, const cordon_options* options, double* x,
                 cordon_result** result) {
  offer(result, nullptr);
  const int traps = armed_traps();
  return computing(__func__, [&] {
    const Memo::InUse none(nullptr, false);  // even in a callback of a warm solve
    const Options defaults;
    const Problem& posed = *present(problem, "problem");
    const Options& chosen = options != nullptr ? *options : defaults;
    auto answer = std::make_unique<Result>(
        traps > 0 ? solve(with_traps(posed, traps), with_traps(chosen, traps), x) : solve(posed, chosen, x));
    answer->copy_array("x", {x, static_cast<std::size_t>(problem->n)});
    const Status status = answer->status;
    if (result != nullptr) *result = to_handle(answer.release());
    return status;
  });
}

int cordon_result_get_real(const cordon_result* result, const char* name, double* value) {
  return guarded(__func__, [&] { *present(value, "value") = opened(result).real(present(name, "name")); });
}

int cordon_result_get_integer(const cordon_result* result, const char* name, int64_t* value) {
  return guarded(__func__, [&] { *present(value, "value") = opened(result).integer(present(name, "name")); });
}

int cordon_result_get_text(const cordon_result* result, const char* name, const char** value) {
  return guarded(__func__,
                 [&] { *present(value, "value") = opened(result).words(present(name, "name")).c_str(); });
}

int cordon_result_get_array(const cordon_result* result, const char* name, int64_t count, double* out) {
  return guarded(__func__,
                 [&] { opened(result).copy_array(present(name, "name"), output_array(out, count, "out")); });
}

int cordon_result_get_array_size(const cordon_result* result, const char* name, int64_t* count) {
  return guarded(__func__,
                 [&] { *present(count, "count") = opened(result).array_size(present(name, "name")); });
}

int cordon_result_get_covariance(const cordon_result* result, int is_scaled, int64_t count,
                                 const int64_t* variables, double* out) {
  return guarded(__func__, [&] {
    check_size("count", count, 0);
    if (count > 0) present(variables, "variables"), present(out, "out");
    opened(result).select(is_scaled != 0 ? "covariance" : "unscaled_covariance",
                          {variables, static_cast<std::size_t>(count)}, out);
  });
}

int cordon_result_copy(const cordon_result* result, cordon_result** out) {
  return guarded(__func__, [&] {
    cordon_result*& copied = cleared(out);
    copied = to_handle(new Result(opened(result)));
  });
}

void cordon_result_destroy(cordon_result* result) { delete from_handle(result); }

int cordon_check_derivatives(const cordon_problem* problem, const double* x, double tolerance,
                             cordon_result** report) {
  const int traps = armed_traps();
  return computing(__func__, [&] {
    cordon_result*& out = cleared(report);
    out = to_handle(
        new Result(check_derivatives(with_traps(*present(problem, "problem"), traps), x, tolerance)));
  });
}
