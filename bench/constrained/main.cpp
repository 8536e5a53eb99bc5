// bench_constrained           an optimal-control problem at two sizes, with and without a dense row
// bench_constrained FOLDER    every .nl file of the folder
#include <algorithm>
#include <cmath>
#include <cstdio>
#include <filesystem>
#include <set>

#include "constrained/measurement.hpp"
#include "constrained/oscillator.hpp"
#ifdef CORDON_HAS_ASL
#include "ampl/nl_model.hpp"
#endif

namespace cordon::bench {
namespace {

constexpr double kTimeLimit = 60;

std::vector<Solver> solvers() {
#ifdef CORDON_HAS_IPOPT
  return {{"cordon", solve_by_cordon}, {"ipopt", solve_by_ipopt}};
#else
  return {{"cordon", solve_by_cordon}};
#endif
}

bool is_solved(const Measurement& run) {
  constexpr double kLargestViolation = 1e-6;
  return run.claims_success && run.violation <= kLargestViolation;
}

double seconds_per_iteration(const Measurement& run) {
  return run.seconds / std::max<std::int64_t>(1, run.iterations);
}

void print_heading() {
  if (solvers().size() == 1) std::puts("Ipopt was not found at build time, so Cordon runs alone.");
  std::printf("%-24s %-7s %-7s %15s %9s %10s %9s %12s %7s\n", "problem", "solver", "solved", "objective",
              "violation", "iterations", "seconds", "ms/iteration", "MB");
}

// Short solves are repeated, since other work on the machine can only slow them.
Measurement fastest_run(const Solver& solver, const ModelMaker& make_model) {
  constexpr int kMostRuns = 3;
  constexpr double kShortSeconds = 2;
  Measurement best = measure(solver, make_model, kTimeLimit);
  for (int runs = 1; runs < kMostRuns && best.has_run && best.seconds < kShortSeconds; ++runs) {
    const Measurement run = measure(solver, make_model, kTimeLimit);
    if (run.has_run && run.seconds < best.seconds) best = run;
  }
  return best;
}

Measurement report(const std::string& problem, const Solver& solver, const ModelMaker& make_model) {
  const Measurement run = fastest_run(solver, make_model);
  std::printf("%-24s %-7s ", problem.c_str(), solver.name);
  if (!run.has_run) {
    std::puts("no answer");
    return run;
  }
  std::printf("%-7s %15.8g %9.1e %10lld %9.3f %12.2f %7.1f\n", is_solved(run) ? "yes" : "no", run.objective,
              run.violation, static_cast<long long>(run.iterations), run.seconds,
              1e3 * seconds_per_iteration(run), run.megabytes);
  return run;
}

void run_optimal_control() {
  print_heading();
  for (const bool has_dense_row : {false, true}) {
    for (const Solver& solver : solvers()) {
      const auto at_size = [&](std::int64_t n) {
        return report(std::to_string(n) + (has_dense_row ? ", dense row" : ""), solver,
                      [=] { return make_oscillator(n, has_dense_row); });
      };
      const Measurement small = at_size(10'000);
      const Measurement large = at_size(100'000);
      if (!small.has_run || !large.has_run) continue;
      std::printf("  growth: time per iteration %.1f, memory %.1f\n",
                  seconds_per_iteration(large) / seconds_per_iteration(small),
                  large.megabytes / small.megabytes);
    }
  }
}

std::unique_ptr<ampl::SparseModel> read_model(const std::filesystem::path& path) {
#ifdef CORDON_HAS_ASL
  auto model = std::make_unique<ampl::NlModel>(path);
  model->require_supported();
  return model;
#else
  throw std::runtime_error("reading " + path.string() + " needs the AMPL Solver Library at build time");
#endif
}

void print_summary(const std::vector<std::vector<Measurement>>& runs) {
  constexpr double kClockTick = 1e-6;
  for (std::size_t s = 0; s < runs.size(); ++s)
    std::printf("%s solved %td of %zu\n", solvers()[s].name, std::ranges::count_if(runs[s], is_solved),
                runs[s].size());
  double log_sum = 0;
  int both = 0;
  for (std::size_t k = 0; runs.size() > 1 && k < runs[0].size(); ++k) {
    if (!is_solved(runs[0][k]) || !is_solved(runs[1][k])) continue;
    log_sum += std::log((runs[0][k].seconds + kClockTick) / (runs[1][k].seconds + kClockTick));
    ++both;
  }
  if (both > 0)
    std::printf("seconds, cordon/ipopt: %.3f (geometric mean of the %d that both solve)\n",
                std::exp(log_sum / both), both);
}

void run_folder(const std::filesystem::path& folder) {
  std::set<std::filesystem::path> paths;
  for (const auto& entry : std::filesystem::directory_iterator(folder)) {
    if (entry.path().extension() == ".nl") paths.insert(entry.path());
  }
  if (paths.empty()) throw std::runtime_error(folder.string() + " holds no .nl file");
  print_heading();
  std::vector<std::vector<Measurement>> runs(solvers().size());
  for (const std::filesystem::path& path : paths) {
    for (std::size_t s = 0; s < runs.size(); ++s)
      runs[s].push_back(report(path.stem(), solvers()[s], [&] { return read_model(path); }));
  }
  print_summary(runs);
}

}  // namespace
}  // namespace cordon::bench

int main(int argc, char** argv) {
  try {
    if (argc > 2) throw std::runtime_error("it takes one folder of .nl files, or nothing");
    argc == 2 ? cordon::bench::run_folder(argv[1]) : cordon::bench::run_optimal_control();
    return 0;
  } catch (const std::exception& error) {
    std::fprintf(stderr, "bench_constrained: %s\n", error.what());
    return 1;
  }
}
