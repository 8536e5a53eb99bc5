// How time and memory grow from 100,000 variables to a million, on the chained Rosenbrock function.
#include "support/measure.hpp"
#include "support/session.hpp"

namespace cordon::bench {
namespace {

int chain(int64_t n, const double* x, double* value, double* gradient, void* /*user*/) {
  for (int64_t i = 0; i + 1 < n; ++i) {
    const double valley = x[i + 1] - x[i] * x[i];
    *value += 100 * valley * valley + (1 - x[i]) * (1 - x[i]);
    gradient[i] += -400 * x[i] * valley - 2 * (1 - x[i]);
    gradient[i + 1] += 200 * valley;
  }
  return CORDON_OK;
}

// Each column has its diagonal entry and the one below.
int chain_hessian(int64_t n, const double* x, int64_t /*count*/, double* values, void* /*user*/) {
  for (int64_t i = 0; i + 1 < n; ++i) {
    values[2 * i] += 1200 * x[i] * x[i] - 400 * x[i + 1] + 2;
    values[2 * i + 1] = -400 * x[i];
    values[2 * i + 2] += 200;
  }
  return CORDON_OK;
}

struct Cost {
  double seconds_per_iteration;
  double bytes;  // above what the program had before it described the problem
};

Cost run(int64_t n, bool is_banded, bool has_bounds) {
  std::vector<double> x(n, -1.2);
  const std::vector<double> upper(has_bounds ? n : 0, 0.5);
  std::vector<int64_t> rows(is_banded ? 2 * n - 1 : 0);
  std::vector<int64_t> cols(rows.size());
  for (int64_t k = 0; k < std::ssize(rows); ++k) rows[k] = (k + 1) / 2, cols[k] = k / 2;
  for (int64_t i = 1; i < n; i += 2) x[i] = 1;

  const double before = peak_bytes();
  Session session(n, {{"max_iterations", "60"}, {"memory", "10"}});
  checked(cordon_problem_set_objective_and_gradient(session.problem, chain, nullptr));
  if (has_bounds) checked(cordon_problem_set_bounds(session.problem, nullptr, upper.data()));
  if (is_banded) {
    checked(cordon_problem_set_hessian(session.problem, CORDON_COORDINATE, std::ssize(rows), rows.data(),
                                       cols.data(), chain_hessian, nullptr));
  }
  const double seconds = seconds_of([&] { session.solve(x); });
  return {seconds / session.real("iterations"), peak_bytes() - before};
}

void compare_sizes(const char* name, bool is_banded, bool has_bounds) {
  constexpr int64_t kLarge = 1'000'000;
  const Cost small = in_own_process([&] { return run(kLarge / 10, is_banded, has_bounds); });
  const Cost large = in_own_process([&] { return run(kLarge, is_banded, has_bounds); });
  std::printf("| %s | %.1f | %.1f | %.1f | %.1f |\n", name, 1e3 * large.seconds_per_iteration,
              large.seconds_per_iteration / small.seconds_per_iteration,
              large.bytes / sizeof(double) / kLarge, large.bytes / small.bytes);
  std::fflush(stdout);
}

}  // namespace
}  // namespace cordon::bench

int main() {
  using namespace cordon::bench;
  return run_benchmark([] {
    std::printf(
        "| A million variables | ms an iteration | Growth | Doubles a variable | Growth "
        "|\n|---|---|---|---|---|\n");
    compare_sizes("Limited memory, m = 10", false, false);
    compare_sizes("The same with bounds", false, true);
    compare_sizes("Banded Hessian", true, false);
  });
}
