// The entry points that give a problem multipliers to start from.
#include "boundary.hpp"
#include "cordon/sqp.h"

using namespace cordon;
using namespace cordon::capi;

namespace {

Vector given_multipliers(const char* name, const double* values, Index count) {
  if (values == nullptr) return {};
  const View checked = finite_array(name, values, count);
  return {checked.begin(), checked.end()};
}

// A solve that was cut short may not know its multipliers.
Vector earlier_multipliers(const Result& result, const char* name, Index count) {
  if (result.array_size(name) != count) {
    fail(Fault::argument, "the result has ", result.array_size(name), " ", name, ", but the problem needs ",
         count);
  }
  Vector values(count);
  result.copy_array(name, values);
  return all_finite(values) && result.status != Status::infeasible ? values : Vector();
}

}  // namespace

int cordon_problem_set_multipliers(cordon_problem* problem, const double* bounds, const double* constraints,
                                   const double* linear) {
  return guarded(__func__, [&] {
    Problem& p = *present(problem, "problem");
    p.warm_start = {given_multipliers("bounds", bounds, p.n),
                    given_multipliers("constraints", constraints, p.constraints.size),
                    given_multipliers("linear", linear, p.linear.size())};
  });
}

int cordon_problem_set_warm_start(cordon_problem* problem, const cordon_result* earlier) {
  return guarded(__func__, [&] {
    Problem& p = *present(problem, "problem");
    const Result* result = from_handle(earlier);
    p.warm_start = result == nullptr
                       ? WarmStart{}
                       : WarmStart{earlier_multipliers(*result, "bound_multipliers", p.n),
                                   earlier_multipliers(*result, "constraint_multipliers", p.constraints.size),
                                   earlier_multipliers(*result, "linear_multipliers", p.linear.size())};
  });
}
