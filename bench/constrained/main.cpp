// bench_constrained           an optimal-control problem at two sizes, with and without a dense row
// bench_constrained blocks    the same problem, written by hand and as blocks with automatic derivatives
// bench_constrained FOLDER    every .nl file of the folder, beside Ipopt
// bench_constrained warm FOLDER   each again after a change of its limits, cold and warm
// bench_constrained qp FOLDER     each, which must be a quadratic program, by cordon_solve and by cordon_qp
#include <algorithm>
#include <cmath>
#include <cstdio>
#include <filesystem>
#include <optional>
#include <set>

#include "constrained/comparisons.hpp"
#include "constrained/measurement.hpp"
#include "constrained/oscillator.hpp"
#include "constrained/oscillator_blocks.hpp"
#include "support/measure.hpp"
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
  std::printf("%-24s %-7s %-7s %15s %9s %10s %7s %9s %9s %7s\n", "problem", "solver", "solved", "objective",
              "violation", "iterations", "points", "seconds", "own", "MB");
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
  std::printf("%-7s %15.8g %9.1e %10lld %7lld %9.3f %9.4f %7.1f\n", is_solved(run) ? "yes" : "no",
              run.objective, run.violation, static_cast<long long>(run.iterations),
              static_cast<long long>(run.points), run.seconds, run.own_seconds, run.megabytes);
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

// Each is timed from building the model to the answer. They take turns, and keep their best round.
void compare_with_blocks() {
  constexpr int kRounds = 7;
  for (const std::int64_t n : {10'000, 100'000}) {
    double by_hand = INFINITY;
    double from_blocks = INFINITY;
    Run run;
    std::optional<Result> result;
    for (int round = 0; round < kRounds; ++round) {
      by_hand = std::min(by_hand,
                         seconds_of([&] { run = solve_by_cordon(*make_oscillator(n, false), kTimeLimit); }));
      from_blocks = std::min(from_blocks, seconds_of([&] { result = solve_oscillator_from_blocks(n); }));
    }
    double cost = NAN;
    make_oscillator(n, false)->objective(run.x.data(), &cost);
    if (!run.claims_success || !result || !result->converged()) throw std::runtime_error("a solve failed");
    std::printf("%lld variables: by hand %.8g in %.3f s, from blocks %.8g in %.3f s, relative %.2f\n",
                static_cast<long long>(n), cost, by_hand, result->objective(), from_blocks,
                from_blocks / by_hand);
  }
}

std::unique_ptr<nlp::SparseModel> read_model(const std::filesystem::path& path) {
#ifdef CORDON_HAS_ASL
  auto model = std::make_unique<ampl::NlModel>(ampl::NlFile(path));
  model->require_supported();
  return model;
#else
  throw std::runtime_error("reading " + path.string() + " needs the AMPL Solver Library at build time");
#endif
}

void print_summary(const std::vector<std::vector<Measurement>>& runs) {
  for (std::size_t s = 0; s < runs.size(); ++s)
    std::printf("%s solved %td of %zu\n", solvers()[s].name, std::ranges::count_if(runs[s], is_solved),
                runs[s].size());
  const auto both_solve = [&](std::size_t k) {
    return runs.size() > 1 && is_solved(runs[0][k]) && is_solved(runs[1][k]);
  };
  int both = 0;
  for (std::size_t k = 0; k < runs[0].size(); ++k) both += both_solve(k) ? 1 : 0;
  if (both == 0) return;
  const auto mean_ratio = [&](auto figure) {
    double log_sum = 0;
    for (std::size_t k = 0; k < runs[0].size(); ++k) {
      if (!both_solve(k)) continue;
      log_sum += std::log(static_cast<double>(runs[0][k].*figure) / static_cast<double>(runs[1][k].*figure));
    }
    return std::exp(log_sum / both);
  };
  std::printf("cordon/ipopt, geometric means where both solve: points %.3f, seconds %.3f, own seconds %.3f\n",
              mean_ratio(&Measurement::points), mean_ratio(&Measurement::seconds),
              mean_ratio(&Measurement::own_seconds));
}

std::set<std::filesystem::path> models_in(const std::filesystem::path& folder) {
  std::set<std::filesystem::path> paths;
  for (const auto& entry : std::filesystem::directory_iterator(folder)) {
    if (entry.path().extension() == ".nl") paths.insert(entry.path());
  }
  if (paths.empty()) throw std::runtime_error(folder.string() + " holds no .nl file");
  return paths;
}

void run_folder(const std::filesystem::path& folder) {
  const std::set<std::filesystem::path> paths = models_in(folder);
  print_heading();
  std::vector<std::vector<Measurement>> runs(solvers().size());
  for (const std::filesystem::path& path : paths) {
    for (std::size_t s = 0; s < runs.size(); ++s)
      runs[s].push_back(report(path.stem(), solvers()[s], [&] { return read_model(path); }));
  }
  print_summary(runs);
}

void run_each(const std::filesystem::path& folder,
              void (*compare)(const std::string& name, nlp::SparseModel& model)) {
  for (const std::filesystem::path& path : models_in(folder)) compare(path.stem(), *read_model(path));
}

void run(const std::vector<std::string>& arguments) {
  if (arguments.empty()) return run_optimal_control();
  if (arguments.size() == 1 && arguments[0] == "blocks") return compare_with_blocks();
  if (arguments.size() == 1) return run_folder(arguments[0]);
  if (arguments.size() == 2 && arguments[0] == "warm") return run_each(arguments[1], compare_warm_start);
  if (arguments.size() == 2 && arguments[0] == "qp") return run_each(arguments[1], compare_qp_call);
  throw std::runtime_error(
      "it takes nothing, blocks, FOLDER, warm FOLDER or qp FOLDER, for a folder of .nl files");
}

}  // namespace
}  // namespace cordon::bench

int main(int argc, char** argv) {
  try {
    cordon::bench::run({argv + 1, argv + argc});
    return 0;
  } catch (const std::exception& error) {
    std::fprintf(stderr, "bench_constrained: %s\n", error.what());
    return 1;
  }
}
