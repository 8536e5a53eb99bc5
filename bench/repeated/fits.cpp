// Fits of a exp(-b t) + c to 20 points, with a Jacobian.
#include <array>
#include <cordon/cordon.hpp>
#include <cstdio>
#include <functional>
#include <random>

#include "repeated/repeated.hpp"
#include "support/measure.hpp"

#ifdef CORDON_BENCH_HAS_MINPACK
#include <cminpack.h>
#endif

namespace cordon::bench {
namespace {

constexpr int kPoints = 20;
constexpr int kParameters = 3;
constexpr int kFits = 20'000;
constexpr int kRounds = 7;
constexpr double kTick = 0.2;

using Samples = std::array<double, kPoints>;
using Parameters = std::array<double, kParameters>;

struct Decay {
  const double* samples = nullptr;
  std::int64_t calls = 0;

  void residuals(const double* p, double* r) {
    ++calls;
    for (int i = 0; i < kPoints; ++i) r[i] = p[0] * std::exp(-p[1] * kTick * i) + p[2] - samples[i];
  }
  void jacobian(const double* p, double* columns) {
    ++calls;
    for (int i = 0; i < kPoints; ++i) {
      columns[i] = std::exp(-p[1] * kTick * i);
      columns[kPoints + i] = -p[0] * kTick * i * columns[i];
      columns[2 * kPoints + i] = 1;
    }
  }
};

std::vector<Samples> make_samples() {
  std::mt19937 random(1);  // NOLINT(cert-msc32-c,cert-msc51-cpp): the same data on every run
  std::uniform_real_distribution<> spread(0.7, 1.3);
  std::normal_distribution<> noise(0, 0.05);
  std::vector<Samples> all(kFits);
  for (Samples& samples : all) {
    const Parameters p{2.5 * spread(random), 1.3 * spread(random), 0.5 * spread(random)};
    for (int i = 0; i < kPoints; ++i)
      samples.at(i) = p[0] * std::exp(-p[1] * kTick * i) + p[2] + noise(random);
  }
  return all;
}

// Through the C ABI, as MINPACK is.
Problem pose(Decay& decay) {
  Problem problem(kParameters);
  const auto residuals = [](Index, const double* x, Index, double* r, void* user) {
    return static_cast<Decay*>(user)->residuals(x, r), 0;
  };
  const auto jacobian = [](Index, const double* x, Index, double* j, void* user) {
    return static_cast<Decay*>(user)->jacobian(x, j), 0;
  };
  cordon_problem_set_residuals(problem.handle(), kPoints, residuals, &decay);
  cordon_problem_set_residual_jacobian(problem.handle(), CORDON_DENSE_COLUMNS, 0, nullptr, nullptr, jacobian,
                                       &decay);
  return problem;
}

struct Fitter {
  const char* name;
  std::function<bool(Parameters& p)> fit;
  double seconds = INFINITY;
  double calls = 0;
  int successes = 0;
  std::vector<Parameters> answers = std::vector<Parameters>(kFits);
};

// They take turns, and each keeps its best round, since other work can only slow them.
void race(std::vector<Fitter>& fitters, Decay& decay) {
  const std::vector<Samples> all = make_samples();
  for (int round = 0; round < kRounds; ++round) {
    for (Fitter& fitter : fitters) {
      decay.calls = fitter.successes = 0;
      fitter.seconds = std::min(fitter.seconds, seconds_of([&] {
                                  for (int k = 0; k < kFits; ++k) {
                                    decay.samples = all[k].data();
                                    fitter.successes += fitter.fit(fitter.answers[k] = {1, 1, 1}) ? 1 : 0;
                                  }
                                }));
      fitter.calls = static_cast<double>(decay.calls) / kFits;
    }
  }
}

#ifdef CORDON_BENCH_HAS_MINPACK
bool fit_by_minpack(Decay& decay, Parameters& p) {
  const auto evaluate = [](void* user, int, int, const double* x, double* r, double* jacobian, int,
                           int request) {
    request == 1 ? static_cast<Decay*>(user)->residuals(x, r)
                 : static_cast<Decay*>(user)->jacobian(x, jacobian);
    return 0;
  };
  constexpr int kWork = 5 * kParameters + kPoints;
  static std::array<double, std::size_t{kPoints} * kParameters> jacobian;
  static std::array<double, kWork> work;
  static Samples r;
  static std::array<int, kParameters> order;
  const int info = lmder1(evaluate, &decay, kPoints, kParameters, p.data(), r.data(), jacobian.data(),
                          kPoints, std::sqrt(dpmpar(1)), order.data(), work.data(), kWork);
  return info >= 1 && info <= 4;
}
#endif

bool fit_by_steps(cordon_solver* solver, Decay& decay, Parameters& p) {
  static std::array<double, std::size_t{kPoints} * kParameters> values;
  const cordon_result* result = nullptr;
  int status = cordon_solver_solve(solver, p.data(), &result);
  while (status >= 0 && cordon_result_get_array(result, "x", kParameters, p.data()) == 0 &&
         status == CORDON_PENDING) {
    Index request = 0;
    cordon_result_get_integer(result, "request", &request);
    const bool wants_residuals = request == CORDON_REQUEST_RESIDUALS;
    wants_residuals ? decay.residuals(p.data(), values.data()) : decay.jacobian(p.data(), values.data());
    status = cordon_solver_reply(solver, CORDON_OK, wants_residuals ? kPoints : std::ssize(values),
                                 values.data(), &result);
  }
  return status == CORDON_CONVERGED;
}

double largest_relative_difference(const Fitter& a, const Fitter& b) {
  double largest = 0;
  for (int k = 0; k < kFits; ++k) {
    for (int j = 0; j < kParameters; ++j)
      largest = std::max(largest, std::abs(a.answers[k].at(j) / b.answers[k].at(j) - 1));
  }
  return largest;
}

}  // namespace

void time_small_fits() {
  Decay decay;
  const Problem problem = pose(decay);
  Solver solver(problem);
  std::vector<Fitter> fitters{
      {"Cordon, a handle",
       [&](Parameters& p) { return cordon_solver_solve(solver.handle(), p.data(), nullptr) == 0; }},
      {"cordon_solve",
       [&](Parameters& p) { return cordon_solve(problem.handle(), nullptr, p.data(), nullptr) == 0; }}};
#ifdef CORDON_BENCH_HAS_MINPACK
  fitters.push_back({"MINPACK's lmder1", [&](Parameters& p) { return fit_by_minpack(decay, p); }});
#endif
  race(fitters, decay);
  std::printf("%-20s%10s%10s%10s%12s%10s\n", "20,000 fits", "solved", "calls", "us", "difference",
              "relative");
  for (const Fitter& fitter : fitters) {
    std::printf("%-20s%10d%10.1f%10.2f%12.0e%10.2f\n", fitter.name, fitter.successes, fitter.calls,
                1e6 * fitter.seconds / kFits, largest_relative_difference(fitter, fitters.front()),
                fitter.seconds / fitters.back().seconds);
  }
}

void time_stepping() {
  Decay decay;
  Problem problem = pose(decay);
  Solver called(problem);
  Solver stepped(problem.set_requests({Request::residuals, Request::residual_jacobian}));
  std::vector<Fitter> fitters{
      {"callbacks",
       [&](Parameters& p) { return cordon_solver_solve(called.handle(), p.data(), nullptr) == 0; }},
      {"stepping", [&](Parameters& p) { return fit_by_steps(stepped.handle(), decay, p); }}};
  race(fitters, decay);
  std::printf("A request takes %.2f us more than a callback; the answers differ by %g.\n",
              1e6 * (fitters[1].seconds - fitters[0].seconds) / kFits / fitters[1].calls,
              largest_relative_difference(fitters[0], fitters[1]));
}

}  // namespace cordon::bench
