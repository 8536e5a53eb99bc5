// The problem is x'Kx / 2 - b'x + (sum of x_j^4) / 4, for a dense and positive definite kernel K.
#include <cblas.h>
#include <lapacke.h>

#include "overhead/overhead.hpp"
#include "support/measure.hpp"
#include "support/session.hpp"

namespace cordon::bench {
namespace {

constexpr int kOrder = 2000;

struct DenseProblem {
  std::vector<double> kernel = std::vector<double>(std::size_t{kOrder} * kOrder);
  double callback_seconds = 0;

  DenseProblem() {
    for (int j = 0; j < kOrder; ++j) {
      for (int i = 0; i < kOrder; ++i) kernel[i + std::size_t{kOrder} * j] = 1.0 / (1 + std::abs(i - j));
    }
  }
};

int dense_cost(int64_t n, const double* x, double* value, double* gradient, void* user) {
  auto& problem = *static_cast<DenseProblem*>(user);
  problem.callback_seconds += seconds_of([&] {
    cblas_dsymv(CblasColMajor, CblasLower, kOrder, 1, problem.kernel.data(), kOrder, x, 1, 0, gradient, 1);
    for (int64_t j = 0; j < n; ++j) {
      const double load = std::sin(static_cast<double>(j));
      *value += x[j] * (gradient[j] / 2 - load + x[j] * x[j] * x[j] / 4);
      gradient[j] += x[j] * x[j] * x[j] - load;
    }
  });
  return CORDON_OK;
}

int dense_hessian(int64_t n, const double* x, int64_t /*count*/, double* values, void* user) {
  auto& problem = *static_cast<DenseProblem*>(user);
  problem.callback_seconds += seconds_of([&] {
    std::ranges::copy(problem.kernel, values);
    for (int64_t j = 0; j < n; ++j) values[j * (n + 1)] += 3 * x[j] * x[j];
  });
  return CORDON_OK;
}

// Of the whole solve, set-up included and callbacks left out.
double seconds_per_iteration(DenseProblem& problem) {
  Session session(kOrder, {});
  checked(cordon_problem_set_objective_and_gradient(session.problem, dense_cost, &problem));
  checked(cordon_problem_set_hessian(session.problem, CORDON_DENSE_COLUMNS, 0, nullptr, nullptr,
                                     dense_hessian, &problem));
  std::vector<double> x(kOrder, 10);
  problem.callback_seconds = 0;
  const double seconds = seconds_of([&] {
    if (session.solve(x) != CORDON_CONVERGED) throw std::runtime_error("the dense problem was not solved");
  });
  return (seconds - problem.callback_seconds) / session.real("iterations");
}

double seconds_per_cholesky(const DenseProblem& problem) {
  std::vector<double> factor = problem.kernel;
  return seconds_of([&] {
    if (LAPACKE_dpotrf_work(LAPACK_COL_MAJOR, 'L', kOrder, factor.data(), kOrder) != 0)
      throw std::runtime_error("the kernel is not positive definite");
  });
}

}  // namespace

void compare_with_bare_cholesky() {
  DenseProblem problem;
  std::printf("\n| Dense, n = %d | dpotrf, ms | Newton iteration, ms | Relative |\n|---|---|---|---|\n",
              kOrder);
  for (const int threads : {1, 2}) {
    openblas_set_num_threads(threads);
    double cholesky = INFINITY;
    double iteration = INFINITY;
    for (int run = 0; run < 3; ++run) {
      for (int repeat = 0; repeat < 4; ++repeat) cholesky = std::min(cholesky, seconds_per_cholesky(problem));
      iteration = std::min(iteration, seconds_per_iteration(problem));
    }
    std::printf("| BLAS threads: %d | %.1f | %.1f | %.2f |\n", threads, 1e3 * cholesky, 1e3 * iteration,
                iteration / cholesky);
  }
}

}  // namespace cordon::bench
