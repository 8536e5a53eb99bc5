// bench_vision FILE [huber]   a bundle in BAL's format or a pose graph in g2o's, beside Ceres
// bench_vision                generated bundles of 100,000 and of a million observations
#include <array>
#include <cstdio>

#include "support/measure.hpp"
#include "support/session.hpp"
#include "vision/solvers.hpp"

namespace cordon::bench {
namespace {

constexpr double kNearBest = 1e-4;
constexpr int kRounds = 5;

struct Run {
  Ending ending{NAN, INFINITY};
  int iterations = 0;
  double megabytes = NAN;
};

// The cost after each iteration of a whole solve.
struct History {
  std::array<double, 1024> costs;
  int count;

  double least() const { return *std::min_element(costs.begin(), costs.begin() + count); }
  // Equal to the count if the goal is never reached.
  int iterations_to(double goal) const {
    return std::find_if(costs.begin(), costs.begin() + count, [&](double cost) { return cost <= goal; }) -
           costs.begin();
  }
};

History follow(const VisionSolver& solver, Task task) {
  return in_own_process([&] {
    History history{};
    task.listen = [&](double cost) { history.costs.at(history.count++) = cost; };
    solver.solve(task);
    return history;
  });
}

// Keeps the faster of this run and an earlier one.
void measure(const VisionSolver& solver, const Task& task, Run& best) {
  const Run run = in_own_process([&] {
    const double bytes = peak_data_bytes();
    return Run{solver.solve(task), task.iterations, (peak_data_bytes() - bytes) / 1e6};
  });
  if (run.ending.seconds < best.ending.seconds) best = run;
}

void print_heading(const char* title) {
  std::printf("%-30s %7s %15s %10s %9s %8s\n", title, "threads", "cost", "iterations", "seconds", "MB");
}

void print(const std::string& name, int threads, const Run& run) {
  std::printf("%-30s %7d %15.9g %10d %9.3f %8.1f\n", name.c_str(), threads, run.ending.cost, run.iterations,
              run.ending.seconds, run.megabytes);
}

// Each solver takes the iterations that brought it to the goal. One that never got there takes for ever.
std::vector<Run> race(const std::vector<VisionSolver>& solvers, const std::vector<History>& histories,
                      Task task, double goal) {
  std::vector<Run> best(solvers.size());
  for (int round = 0; round < kRounds; ++round) {
    for (std::size_t s = 0; s < solvers.size(); ++s) {
      task.iterations = histories[s].iterations_to(goal);
      if (task.iterations < histories[s].count &&
          (round == 0 || best[s].ending.seconds < kTimeLimit / kRounds))
        measure(solvers[s], task, best[s]);
    }
  }
  for (std::size_t s = 0; s < solvers.size(); ++s) print(solvers[s].name, task.threads, best[s]);
  return best;
}

void compare(const Scene& scene, double huber) {
  std::vector<VisionSolver> solvers = by_ceres(scene);
  solvers.insert(solvers.begin(), by_cordon());
  std::vector<History> histories;
  double least = INFINITY;
  for (const VisionSolver& solver : solvers) {
    const History& history = histories.emplace_back(follow(solver, {scene, 1, huber}));
    std::printf("%s ends at %.9g after %d iterations\n", solver.name.c_str(), history.least(),
                history.count - 1);
    least = std::min(least, history.least());
  }
  print_heading("To within 1e-4 of the best");
  const std::array runs{race(solvers, histories, {scene, 1, huber}, (1 + kNearBest) * least),
                        race(solvers, histories, {scene, 2, huber}, (1 + kNearBest) * least)};
  if (solvers.size() == 1) return void(std::puts("Ceres was not found at build time, so Cordon runs alone."));
  for (const int threads : {2, 1}) {
    const std::vector<Run>& all = runs.at(threads - 1);
    const Run& peer = *std::ranges::min_element(all.begin() + 1, all.end(), {},
                                                [](const Run& run) { return run.ending.seconds; });
    std::printf("cordon/ceres on %s: memory %.3f, time %.3f\n", threads == 1 ? "one thread" : "two threads",
                all[0].megabytes / peer.megabytes, all[0].ending.seconds / peer.ending.seconds);
  }
}

void show_growth() {
  constexpr int kIterations = 5;
  print_heading("Observations");
  const auto at_size = [](std::int64_t observations) {
    const Scene scene = generate_bundle(observations);
    Run best;
    for (int round = 0; round < kRounds; ++round) measure(by_cordon(), {scene, 1, 0, kIterations}, best);
    print(std::to_string(observations), 1, best);
    return best;
  };
  const Run small = at_size(100'000);
  const Run large = at_size(1'000'000);
  std::printf("growth: memory %.1f, time per iteration %.1f\n", large.megabytes / small.megabytes,
              large.ending.seconds / small.ending.seconds);
}

}  // namespace
}  // namespace cordon::bench

int main(int argc, char** argv) {
  using namespace cordon::bench;
  const std::vector<std::string> arguments(argv + 1, argv + argc);
  return run_benchmark([&] {
    if (arguments.empty()) return show_growth();
    const bool is_robust = arguments.size() == 2 && arguments[1] == "huber";
    if (arguments.size() > 1 && !is_robust) throw std::runtime_error("it takes nothing, FILE, or FILE huber");
    compare(read_scene(arguments[0]), is_robust ? 1 : 0);
  });
}
