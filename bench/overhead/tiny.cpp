#include <array>

#include "overhead/overhead.hpp"
#include "support/measure.hpp"
#include "support/session.hpp"

namespace cordon::bench {
namespace {

using Pair = std::array<double, 2>;

struct Symmetric {
  double first, mixed, second;
};

double rosenbrock(Pair x) {
  return 100 * (x[1] - x[0] * x[0]) * (x[1] - x[0] * x[0]) + (1 - x[0]) * (1 - x[0]);
}

Pair slopes(Pair x) {
  const double valley = x[1] - x[0] * x[0];
  return {-400 * x[0] * valley - 2 * (1 - x[0]), 200 * valley};
}

Symmetric curvatures(Pair x) { return {1200 * x[0] * x[0] - 400 * x[1] + 2, -400 * x[0], 200}; }

double dot(Pair a, Pair b) { return a[0] * b[0] + a[1] * b[1]; }

Pair solve_shifted(Symmetric b, double shift, Pair v) {
  const double inverse = 1 / ((b.first + shift) * (b.second + shift) - b.mixed * b.mixed);
  return {((b.second + shift) * v[0] - b.mixed * v[1]) * inverse,
          ((b.first + shift) * v[1] - b.mixed * v[0]) * inverse};
}

// Newton's iteration on the secular equation, from just above the pole, to 1% of the radius.
Pair bare_step(Symmetric b, Pair g, double radius) {
  const double half_gap = (b.first - b.second) / 2;
  const double lowest = (b.first + b.second) / 2 - std::sqrt(half_gap * half_gap + b.mixed * b.mixed);
  for (double shift = lowest > 0 ? 0 : 1e-8 - 1.001 * lowest;;) {
    const Pair s = solve_shifted(b, shift, {-g[0], -g[1]});
    const double length = std::sqrt(dot(s, s));
    if (length <= 1.01 * radius) return s;
    shift += (length / radius - 1) * dot(s, s) / dot(s, solve_shifted(b, shift, s));
  }
}

// No callbacks, checks, counts or memory. Returns the iterations.
int bare_loop(Pair& x) {
  double radius = 1;
  double value = rosenbrock(x);
  int iterations = 0;
  for (Pair g = slopes(x); std::max(std::abs(g[0]), std::abs(g[1])) > 1e-8; ++iterations) {
    const Symmetric b = curvatures(x);
    const Pair s = bare_step(b, g, radius);
    const Pair bs{b.first * s[0] + b.mixed * s[1], b.mixed * s[0] + b.second * s[1]};
    const Pair trial{x[0] + s[0], x[1] + s[1]};
    const double trial_value = rosenbrock(trial);
    const double ratio = (value - trial_value) / -(dot(g, s) + dot(s, bs) / 2);
    if (ratio < 0.25) radius = std::sqrt(dot(s, s)) / 4;
    if (ratio > 0.75) radius = std::max(radius, 2 * std::sqrt(dot(s, s)));
    if (ratio < 1e-4) continue;
    x = trial;
    value = trial_value;
    g = slopes(x);
  }
  return iterations;
}

int value_callback(int64_t /*n*/, const double* x, double* value, void* /*user*/) {
  *value = rosenbrock({x[0], x[1]});
  return CORDON_OK;
}

int gradient_callback(int64_t /*n*/, const double* x, int64_t /*count*/, double* out, void* /*user*/) {
  std::ranges::copy(slopes({x[0], x[1]}), out);
  return CORDON_OK;
}

int hessian_callback(int64_t /*n*/, const double* x, int64_t /*count*/, double* out, void* /*user*/) {
  const Symmetric b = curvatures({x[0], x[1]});
  std::ranges::copy(std::array{b.first, b.mixed, b.mixed, b.second}, out);
  return CORDON_OK;
}

// From creating the problem to destroying the result. Returns the iterations.
int library_solve(Pair& x) {
  cordon_problem* problem = nullptr;
  cordon_result* result = nullptr;
  int64_t iterations = 0;
  checked(cordon_problem_create(2, &problem));
  checked(cordon_problem_set_objective(problem, value_callback, nullptr));
  checked(cordon_problem_set_gradient(problem, gradient_callback, nullptr));
  checked(cordon_problem_set_hessian(problem, CORDON_DENSE_COLUMNS, 0, nullptr, nullptr, hessian_callback,
                                     nullptr));
  checked(cordon_solve(problem, nullptr, x.data(), &result));
  checked(cordon_result_get_integer(result, "iterations", &iterations));
  cordon_result_destroy(result);
  cordon_problem_destroy(problem);
  return static_cast<int>(iterations);
}

double report_solver(const char* name, int (*solve)(Pair&), double unit) {
  constexpr int kSolves = 200;
  const volatile double start = -1.2;  // so that the compiler cannot solve the problem
  int iterations = 0;
  const double seconds = least_seconds_of(200,
                                          [&] {
                                            for (int run = 0; run < kSolves; ++run) {
                                              Pair x{start, 1};
                                              iterations = solve(x);
                                              if (rosenbrock(x) > 1e-14)
                                                throw std::runtime_error("a solve missed the minimizer");
                                            }
                                          }) /
                         kSolves;
  std::printf("| %s | %d | %.2f | %.1f |\n", name, iterations, 1e6 * seconds, unit > 0 ? seconds / unit : 1);
  return seconds;
}

}  // namespace

void compare_with_bare_loop() {
  std::printf("| Rosenbrock | Iterations | µs | Relative |\n|---|---|---|---|\n");
  report_solver("Cordon", library_solve, report_solver("Bare loop", bare_loop, 0));
}

}  // namespace cordon::bench
