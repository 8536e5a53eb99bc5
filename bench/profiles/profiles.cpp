// bench_profiles [--runs] [smooth | noisy | failing | time | sizes]... [option=value]...
//
// Data profiles (Moré and Wild 2009) beside NLopt: the share of problems that each solver brings within a
// tolerance of the least value that any reached, in so many times n + 1 evaluations. Cordon runs with default
// options, and is not told of the noise. Each option=value goes to one more run of it.
// --runs lists every run as tab-separated text, in place of the shares.
#include <array>
#include <cstdio>
#include <ctime>

#include "solvers.hpp"

namespace cordon::profiles {
namespace {

constexpr std::array kBudgets{5, 10, 20, 50, 100, 200};
constexpr double kTolerance = 1e-5;  // relative to the decrease from the start

struct Profile {
  std::string setting;
  std::string title;
  Trouble trouble;
  unsigned seeds = 1;
};

// One problem with one seed.
struct Race {
  std::string problem;
  int n = 0;
  Numbers evaluations;  // that each solver took to reach the target; infinite if it never did
};

Race race_on(const BlackBox& box, Trouble trouble, unsigned seed, const std::vector<Solver>& solvers) {
  Race race{box.name + "#" + std::to_string(seed), size_of(box.start), {}};
  std::vector<Numbers> histories;
  double least = INFINITY;
  for (const Solver& solver : solvers) {
    Oracle oracle(box, trouble, kBudgets.back() * (race.n + 1), seed);
    solver.run(oracle);
    histories.push_back(oracle.history());
    least = std::min(least, oracle.history().back());
  }
  const double target = least + kTolerance * (box.value(box.start) - least);
  for (const Numbers& history : histories) {
    const auto reached = std::ranges::find_if(history, [&](double value) { return value <= target; });
    race.evaluations.push_back(reached == history.end() ? INFINITY
                                                        : static_cast<double>(reached - history.begin() + 1));
  }
  return race;
}

void print_runs(const Profile& profile, const std::vector<Race>& races, const std::vector<Solver>& solvers) {
  for (const Race& race : races) {
    for (std::size_t s = 0; s < solvers.size(); ++s) {
      std::printf("%s\t%s\t%s\t%d\t%.0f\n", profile.setting.c_str(), solvers[s].name.c_str(),
                  race.problem.c_str(), race.n, race.evaluations[s]);
    }
  }
}

void print_shares(const Profile& profile, const std::vector<Race>& races,
                  const std::vector<Solver>& solvers) {
  std::printf("\n%s: %zu runs, tolerance %g; per cent solved within\n%-20s", profile.title.c_str(),
              races.size(), kTolerance, "(n + 1) times");
  for (const int budget : kBudgets) std::printf("%6d", budget);
  for (std::size_t s = 0; s < solvers.size(); ++s) {
    std::printf("\n%-20s", solvers[s].name.c_str());
    for (const int budget : kBudgets) {
      const auto solved = std::ranges::count_if(
          races, [&](const Race& race) { return race.evaluations[s] <= budget * (race.n + 1); });
      std::printf("%6.0f", 100 * static_cast<double>(solved) / static_cast<double>(races.size()));
    }
  }
  std::printf("\n");
}

using Report = decltype(&print_shares);

void compare(const Profile& profile, const std::vector<BlackBox>& boxes, const std::vector<Solver>& solvers,
             Report report) {
  std::vector<Race> races;
  unsigned seed = 0;
  for (const BlackBox& box : boxes) {
    for (unsigned repeat = 0; repeat < profile.seeds; ++repeat)
      races.push_back(race_on(box, profile.trouble, ++seed, solvers));
  }
  report(profile, races, solvers);
}

// The functions take a negligible part of the time. The models run alone, since differences are far cheaper.
void print_time_per_point() {
  constexpr int kSize = 50;
  constexpr int kBudget = 30 * (kSize + 1);
  std::vector<Solver> solvers{cordon_solver("cordon", {{"hand_over", "false"}})};
  if (!peers().empty()) solvers.push_back(peers().front());
  std::printf("\nprocessor time per point at n = %d\n", kSize);
  for (const Solver& solver : solvers) {
    const std::clock_t began = std::clock();
    int points = 0;
    for (const BlackBox& box : scalable_black_boxes(kSize)) {
      Oracle oracle(box, {}, kBudget, 0);
      solver.run(oracle);
      points += size_of(oracle.history());
    }
    const double seconds = static_cast<double>(std::clock() - began) / CLOCKS_PER_SEC;
    std::printf("%-20s%6.0f microseconds, over %d points\n", solver.name.c_str(), 1e6 * seconds / points,
                points);
  }
}

// Interpolation beside differences, on either side of the size up to which auto interpolates.
void compare_sizes(Report report) {
  for (const int n : {20, 48, 100}) {
    const std::string title = "n = " + std::to_string(n);
    compare({title, title, {}}, scalable_black_boxes(n),
            {cordon_solver("interpolation", {{"method", "interpolation"}}),
             cordon_solver("differences", {{"method", "trust_region"}})},
            report);
  }
}

void run(const std::string& part, const std::vector<Solver>& solvers, Report report) {
  const std::array profiles{Profile{"smooth", "smooth", {}},
                            Profile{"noisy", "relative noise of 1e-3", {1e-3, 0}, 2},
                            Profile{"failing", "one evaluation in ten fails", {0, 0.1}, 2}};
  if (part == "time") return print_time_per_point();
  if (part == "sizes") return compare_sizes(report);
  const auto* profile = std::ranges::find(profiles, part, &Profile::setting);
  if (profile == profiles.end())
    throw std::runtime_error("unknown part " + part + "; choose smooth, noisy, failing, time or sizes");
  compare(*profile, small_black_boxes(), solvers, report);
}

void run_all(std::vector<std::string> words) {
  const bool lists_runs = std::erase(words, "--runs") > 0;
  std::vector<std::string> parts;
  std::vector<Solver> solvers{cordon_solver("cordon", {})};
  for (const std::string& word : words) {
    const std::size_t equals = word.find('=');
    if (equals == std::string::npos) {
      parts.push_back(word);
    } else {
      solvers.push_back(cordon_solver(word, {{word.substr(0, equals), word.substr(equals + 1)}}));
    }
  }
  if (parts.empty()) {
    parts = {"smooth", "noisy", "failing"};
    if (!lists_runs) parts.emplace_back("time");
  }
  if (peers().empty()) std::fprintf(stderr, "NLopt was not found, so there are no peers.\n");
  for (Solver& peer : peers()) solvers.push_back(std::move(peer));
  if (lists_runs) std::printf("setting\tsolver\tproblem\tn\tevaluations\n");
  for (const std::string& part : parts) run(part, solvers, lists_runs ? print_runs : print_shares);
}

}  // namespace
}  // namespace cordon::profiles

int main(int argc, char** argv) try {
  cordon::profiles::run_all({argv + 1, argv + argc});
} catch (const std::exception& error) {
  std::fprintf(stderr, "%s\n", error.what());
  return 1;
}
