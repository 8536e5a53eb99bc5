// The problems of Moré, Garbow and Hillstrom: with Hessians beside Ipopt, and with gradients beside L-BFGS-B.
// --runs lists every run as tab-separated text, for plot_profiles.py.
#include "peers.hpp"

namespace cordon::bench {
namespace {

void compare(const char* peer_name, const Minimizer& ours, const Minimizer& peer) {
  std::printf(
      "\n| Problem | n | Value | Points | Own µs | %s: points | own µs |\n|---|---|---|---|---|---|---|\n",
      peer_name);
  std::vector<double> points;
  std::vector<double> seconds;
  int solved = 0;
  int peer_solved = 0;
  for (const SumOfSquares& problem : mgh_problems()) {
    const Outcome a = measure(problem, ours);
    const Outcome b = peer ? measure(problem, peer) : Outcome{};
    std::printf("| %s | %zu | %.6g | %d%s | %.0f | %d%s | %.0f |\n", problem.name.c_str(),
                problem.start.size(), a.value, a.points, a.is_solved ? "" : " (failed)", 1e6 * a.own_seconds,
                b.points, b.is_solved || !peer ? "" : " (failed)", 1e6 * b.own_seconds);
    solved += static_cast<int>(a.is_solved);
    peer_solved += static_cast<int>(b.is_solved);
    if (!a.is_solved || !b.is_solved) continue;
    points.push_back(1.0 * a.points / b.points);
    seconds.push_back(a.own_seconds / b.own_seconds);
  }
  if (!peer) return void(std::printf("\nCordon solves %d. %s is not installed.\n", solved, peer_name));
  std::printf(
      "\nCordon solves %d, and %s %d. Where both do, Cordon takes %.2f of the points and %.3f of the own "
      "time.\n",
      solved, peer_name, peer_solved, geometric_mean(points), geometric_mean(seconds));
}

void list_runs(const char* peer_name, const Minimizer& ours, const Minimizer& peer) {
  const auto list = [&](const char* solver, const Minimizer& minimize) {
    for (const SumOfSquares& problem : mgh_problems()) {
      const Outcome run = measure(problem, minimize);
      std::printf("Beside %s\t%s\t%s\t%g\t%g\n", peer_name, solver, problem.name.c_str(),
                  run.is_solved ? run.points : HUGE_VAL, run.is_solved ? run.own_seconds : HUGE_VAL);
    }
  };
  list("Cordon", ours);
  if (peer) list(peer_name, peer);
}

}  // namespace
}  // namespace cordon::bench

int main(int count, char** words) {
  using namespace cordon::bench;
  return run_benchmark([&] {
    const bool lists_runs = count == 2 && std::string_view(words[1]) == "--runs";
    if (count > 1 && !lists_runs) throw std::runtime_error("the only argument is --runs");
    if (lists_runs) std::printf("setting\tsolver\tproblem\tevaluations\tseconds\n");
    const auto report = lists_runs ? list_runs : compare;
    // Each limit is also that of the peer.
    report("Ipopt", cordon_with(true, {{"max_iterations", "3000"}}), ipopt_minimizer());
    report("L-BFGS-B", cordon_with(false, {{"tolerance", "1e-6"}, {"max_evaluations", "20000"}}),
           lbfgsb_minimizer());
  });
}
