// The dense exact subproblem, to full accuracy, in units of one bare dpotrf of the same size; and the
// indefinite factorizations.
#include <lapacke.h>

#include <random>

#include "support/measure.hpp"
#include "support/session.hpp"

namespace cordon::bench {
namespace {

using Numbers = std::vector<double>;

// Random entries, scaled so that the eigenvalues fill about (centre - 1, centre + 1).
Numbers random_symmetric(std::size_t n, double centre, std::mt19937_64& engine) {
  std::normal_distribution<double> entry(0, 0.5 / std::sqrt(n));
  Numbers a(n * n);
  for (std::size_t j = 0; j < n; ++j) {
    for (std::size_t i = j; i < n; ++i) a[i + j * n] = a[j + i * n] = entry(engine) + (i == j ? centre : 0);
  }
  return a;
}

// With a handle that has been used before, as in a method, and without the copy of the matrix.
double subproblem_seconds(const Numbers& a, const Numbers& gradient, double radius) {
  double least = INFINITY;
  Numbers step(gradient.size());
  cordon_subproblem* subproblem = nullptr;
  checked(cordon_subproblem_create("exact", std::ssize(gradient), &subproblem));
  for (int run = 0; run < 3; ++run) {
    // A convex model in between clears the multiplier that the solver would start from.
    Numbers identity(a.size());
    for (std::size_t j = 0; j < step.size(); ++j) identity[j * (step.size() + 1)] = 1;
    for (const Numbers* matrix : {static_cast<const Numbers*>(&identity), &a}) {
      checked(cordon_subproblem_set_hessian(subproblem, CORDON_DENSE_COLUMNS, 0, nullptr, nullptr,
                                            matrix->data()));
      checked(cordon_subproblem_set_gradient(subproblem, gradient.data()));
      const double seconds = seconds_of([&] {
        checked(
            cordon_subproblem_solve(subproblem, matrix == &a ? radius : 1e6, step.data(), nullptr, nullptr));
      });
      if (matrix == &a) least = std::min(least, seconds);
    }
  }
  cordon_subproblem_destroy(subproblem);
  return least;
}

double factor_seconds(const char* kind, const Numbers& a, std::size_t n) {
  cordon_factor* factor = nullptr;
  checked(cordon_factor_create(kind, static_cast<int64_t>(n), CORDON_DENSE_COLUMNS, 0, nullptr, nullptr,
                               &factor));
  const double seconds = least_seconds_of(7, [&] { checked(cordon_factor_compute(factor, a.data(), 0)); });
  cordon_factor_destroy(factor);
  return seconds;
}

void time_factors(std::size_t n) {
  std::mt19937_64 engine(n);
  for (const double centre : {0.0, 1.05}) {
    const Numbers a = random_symmetric(n, centre, engine);
    const double rook = factor_seconds("rook", a, n);
    const double complete = factor_seconds("bunch_parlett", a, n);
    std::printf("| %zu, %s | %.1f | %.1f | %.2f |\n", n, centre > 0 ? "definite" : "indefinite", 1e3 * rook,
                1e3 * complete, complete / rook);
  }
}

void time_size(std::size_t n) {
  std::mt19937_64 engine(n);
  std::normal_distribution<double> entry(0, 1 / std::sqrt(n));
  Numbers gradient(n);
  for (double& slope : gradient) slope = entry(engine);
  const Numbers convex = random_symmetric(n, 1.05, engine);
  Numbers indefinite = random_symmetric(n, 0, engine);

  double cholesky = INFINITY;
  for (int run = 0; run < 5; ++run) {
    Numbers factor = convex;
    const int size = static_cast<int>(n);
    cholesky = std::min(
        cholesky, seconds_of([&] { LAPACKE_dpotrf_work(LAPACK_COL_MAJOR, 'L', size, factor.data(), size); }));
  }
  const double easy = subproblem_seconds(convex, gradient, 1e3) / cholesky;
  const double boundary = subproblem_seconds(convex, gradient, 1) / cholesky;
  const double curved = subproblem_seconds(indefinite, gradient, 1) / cholesky;
  // The hard case: the first variable has the least eigenvalue to itself, and no slope.
  for (std::size_t j = 0; j < n; ++j) indefinite[j] = indefinite[j * n] = j == 0 ? -1.5 : 0;
  gradient[0] = 0;
  const double hard = subproblem_seconds(indefinite, gradient, 10) / cholesky;
  std::printf("| %zu | %.1f | %.2f | %.2f | %.2f | %.2f | %.2f |\n", n, 1e3 * cholesky, easy, boundary,
              curved, (easy + boundary + curved) / 3, hard);
}

}  // namespace
}  // namespace cordon::bench

int main() {
  return cordon::bench::run_benchmark([] {
    std::printf(
        "| n | dpotrf, ms | Easy | Boundary | Indefinite | Mean | Hard case "
        "|\n|---|---|---|---|---|---|---|\n");
    for (const std::size_t n : {1000, 2000}) cordon::bench::time_size(n);
    std::printf("\n| n | Rook, ms | Bunch-Parlett, ms | Relative |\n|---|---|---|---|\n");
    for (const std::size_t n : {1000, 2000}) cordon::bench::time_factors(n);
  });
}
