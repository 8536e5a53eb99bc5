// The entry points that give a problem multipliers to start from.
#include "boundary.hpp"
#include "solve/experience.hpp"

using namespace cordon;
using namespace cordon::capi;

namespace {

void require_multiplier_count(const Problem& problem, std::size_t kind, Index count) {
  const Index needed = std::array{problem.n, problem.constraint_count(), problem.linear.size()}.at(kind);
  if (count != needed)
    fail(Fault::argument, "there are ", count, " ", kMultiplierNames.at(kind), ", but the problem needs ",
         needed);
}

}  // namespace

int cordon_problem_set_multipliers(cordon_problem* problem, const char* name, int64_t count,
                                   const double* values) {
  return guarded(__func__, [&] {
    const std::size_t kind = choice("name", name, kMultiplierNames);
    require_multiplier_count(*present(problem, "problem"), kind, count);
    const View checked = finite_array("values", values, count);
    (problem->warm_start.*kMultiplierArrays.at(kind)).assign(checked.begin(), checked.end());
  });
}

int cordon_problem_set_warm_start(cordon_problem* problem, const cordon_result* earlier) {
  return guarded(__func__, [&] {
    present(problem, "problem");
    const Result* result = from_handle(earlier);
    for (std::size_t kind = 0; kind < kMultiplierNames.size() && result != nullptr; ++kind)
      require_multiplier_count(*problem, kind, result->array_size(kMultiplierNames.at(kind)));
    problem->warm_start = result != nullptr ? warm_start_from(*result) : WarmStart();
  });
}
