// bench_profiles [smooth | noisy | failing | time | sizes]... [option=value]...
//
// Data profiles (Moré and Wild 2009) beside NLopt: the share of problems that each solver brings within a
// tolerance of the least value that any reached, in so many times n + 1 evaluations. Cordon runs with default
// options, and is not told of the noise. Each option=value goes to one more run of it.
#include <array>
#include <cstdio>
#include <ctime>

#include "solvers.hpp"

namespace cordon::profiles {
namespace {

constexpr std::array kBudgets{5, 10, 20, 50, 100, 200};

struct Profile {
  const char* title;
  Trouble trouble;
  double tolerance;  // relative to the decrease from the start
  unsigned seeds;
};

using Solved = std::array<int, kBudgets.size()>;

void compare_on(const BlackBox& box, const Profile& profile, unsigned seed,
                const std::vector<Solver>& solvers, std::vector<Solved>& solved) {
  const int unit = size_of(box.start) + 1;
  std::vector<Numbers> histories;
  double least = INFINITY;
  for (const Solver& solver : solvers) {
    Oracle oracle(box, profile.trouble, kBudgets.back() * unit, seed);
    solver.run(oracle);
    histories.push_back(oracle.history());
    least = std::min(least, oracle.history().back());
  }
  const double target = least + profile.tolerance * (box.value(box.start) - least);
  for (std::size_t s = 0; s < solvers.size(); ++s) {
    for (std::size_t b = 0; b < kBudgets.size(); ++b)
      solved[s].at(b) +=
          histories[s][std::min(kBudgets.at(b) * unit, size_of(histories[s])) - 1] <= target ? 1 : 0;
  }
}

void print_profile(const Profile& profile, const std::vector<BlackBox>& boxes,
                   const std::vector<Solver>& solvers) {
  std::vector<Solved> solved(solvers.size());
  unsigned runs = 0;
  for (const BlackBox& box : boxes) {
    for (unsigned repeat = 0; repeat < profile.seeds; ++repeat)
      compare_on(box, profile, ++runs, solvers, solved);
  }
  std::printf("\n%s: %u runs, tolerance %g; per cent solved within\n%-20s", profile.title, runs,
              profile.tolerance, "(n + 1) times");
  for (const int budget : kBudgets) std::printf("%6d", budget);
  for (std::size_t s = 0; s < solvers.size(); ++s) {
    std::printf("\n%-20s", solvers[s].name.c_str());
    for (const int count : solved[s]) std::printf("%6.0f", 100.0 * count / runs);
  }
  std::printf("\n");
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
void print_sizes() {
  for (const int n : {20, 48, 100}) {
    const std::string title = "n = " + std::to_string(n);
    print_profile({title.c_str(), {}, 1e-5, 1}, scalable_black_boxes(n),
                  {cordon_solver("interpolation", {{"method", "interpolation"}}),
                   cordon_solver("differences", {{"method", "trust_region"}})});
  }
}

void run(const std::string& part, const std::vector<Solver>& solvers) {
  const std::map<std::string, Profile> profiles{
      {"smooth", {"smooth", {}, 1e-5, 1}},
      {"noisy", {"relative noise of 1e-3", {1e-3, 0}, 1e-5, 2}},
      {"failing", {"one evaluation in ten fails", {0, 0.1}, 1e-5, 2}}};
  if (part == "time") return print_time_per_point();
  if (part == "sizes") return print_sizes();
  if (!profiles.contains(part))
    throw std::runtime_error("unknown part " + part + "; choose smooth, noisy, failing, time or sizes");
  print_profile(profiles.at(part), small_black_boxes(), solvers);
}

void run_all(const std::vector<std::string>& words) {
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
  if (parts.empty()) parts = {"smooth", "noisy", "failing", "time"};
  if (peers().empty()) std::printf("NLopt was not found, so there are no peers.\n");
  for (Solver& peer : peers()) solvers.push_back(std::move(peer));
  for (const std::string& part : parts) run(part, solvers);
}

}  // namespace
}  // namespace cordon::profiles

int main(int argc, char** argv) try {
  cordon::profiles::run_all({argv + 1, argv + argc});
} catch (const std::exception& error) {
  std::fprintf(stderr, "%s\n", error.what());
  return 1;
}
