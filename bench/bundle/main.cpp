// Runs the methods for a nonsmooth objective on the usual test functions.
// usage: bench_bundle [OPTION=VALUE ...]
#include <cstdio>

#include "cordon/cordon.h"
#include "nonsmooth_problems.hpp"

namespace {

using cordon::bench::NonsmoothProblem;

int value_and_subgradient(int64_t n, const double* x, double* value, double* subgradient, void* user) {
  const cordon::bench::Jet jet = static_cast<NonsmoothProblem*>(user)->at(std::vector(x, x + n));
  *value = jet.value;
  for (int64_t j = 0; j < n; ++j) subgradient[j] = jet.slope(j);
  return CORDON_OK;
}

bool report(NonsmoothProblem& written, const cordon_options* options) {
  std::vector<double> x = written.start;
  cordon_problem* problem = nullptr;
  cordon_result* result = nullptr;
  cordon_problem_create(std::ssize(x), &problem);
  cordon_problem_set_objective_and_gradient(problem, value_and_subgradient, &written);
  cordon_problem_set_nonsmooth(problem, 1);
  const int status = cordon_solve(problem, options, x.data(), &result);
  if (status >= 0) {
    double evaluations = 0;
    double stationarity = 0;
    cordon_result_get_real(result, "evaluations", &evaluations);
    cordon_result_get_real(result, "stationarity", &stationarity);
    std::printf("%-13s %3zu %-11s %11.0f %10.1e %12.1e\n", written.name.c_str(), x.size(),
                cordon_status_name(status), evaluations, written.at(x).value - written.minimum, stationarity);
  }
  cordon_result_destroy(result);
  cordon_problem_destroy(problem);
  return status >= 0;
}

}  // namespace

int main(int argc, char** argv) {
  cordon_options* options = nullptr;
  bool is_valid = cordon_options_create(&options) == 0;
  for (int k = 1; k < argc && is_valid; ++k) {
    const std::string word = argv[k];
    const std::size_t equals = word.find('=');
    is_valid =
        cordon_options_set(options, word.substr(0, equals).c_str(), word.substr(equals + 1).c_str()) == 0;
  }
  std::puts("problem         n status      evaluations      error stationarity");
  for (NonsmoothProblem& problem : cordon::bench::nonsmooth_problems())
    is_valid = is_valid && report(problem, options);
  if (!is_valid) std::fprintf(stderr, "%s\n", cordon_last_error());
  cordon_options_destroy(options);
  return is_valid ? 0 : 1;
}
