// The usual test functions for nonsmooth minimization, with their starts and least values, as collected by
// Mäkelä and Neittaanmäki (1992). Wolfe's is (14.2.5) of Sun and Yuan (2006).
#pragma once

#include <algorithm>
#include <functional>
#include <numbers>
#include <string>

#include "jet.hpp"

namespace cordon::bench {

// The maximum of smooth pieces.
struct NonsmoothProblem {
  using Jets = std::vector<Jet>;

  std::string name;
  std::vector<double> start;
  double minimum;
  std::function<Jets(const Jets& x)> pieces;

  // With one subgradient.
  template <class Values>
  Jet at(const Values& x) const {
    return std::ranges::max(pieces(Jet::variables(x, 1)), {}, &Jet::value);
  }
};

// 1, ..., 10, -11, ..., -20
inline std::vector<double> signed_counts() {
  std::vector<double> start;
  for (int i = 1; i <= 20; ++i) start.push_back(i <= 10 ? i : -i);
  return start;
}

inline std::vector<Jet> rosen_suzuki_pieces(const std::vector<Jet>& x) {
  const Jet f = square(x[0]) + square(x[1]) + 2 * square(x[2]) + square(x[3]) - 5 * x[0] - 5 * x[1] -
                21 * x[2] + 7 * x[3];
  const Jet shared = square(x[0]) + square(x[1]) + square(x[2]);
  return {f, f + 10 * (shared + square(x[3]) + x[0] - x[1] + x[2] - x[3] - 8),
          f + 10 * (shared + square(x[1]) + 2 * square(x[3]) - x[0] - x[3] - 10),
          f + 10 * (shared + 2 * x[0] - x[1] - x[3] - 5)};
}

inline NonsmoothProblem goffin() {
  std::vector<double> start;
  for (int i = 1; i <= 50; ++i) start.push_back(i - 25.5);
  return {"Goffin", start, 0, [](const std::vector<Jet>& x) {
            Jet sum;
            for (const Jet& entry : x) sum += entry;
            return std::vector{50 * std::ranges::max(x, {}, &Jet::value) - sum};
          }};
}

inline std::vector<NonsmoothProblem> nonsmooth_problems() {
  using Jets = std::vector<Jet>;
  const auto largest = [](const Jets& x) {
    return std::ranges::max(x, {}, [](const Jet& entry) { return std::abs(entry.value); });
  };
  return {
      {"CB2",
       {1, -0.1},
       1.9522245,
       [](const Jets& x) -> Jets {
         return {square(x[0]) + pow(x[1], 4), square(2 - x[0]) + square(2 - x[1]), 2 * exp(x[1] - x[0])};
       }},
      {"CB3",
       {2, 2},
       2,
       [](const Jets& x) -> Jets {
         return {pow(x[0], 4) + square(x[1]), square(2 - x[0]) + square(2 - x[1]), 2 * exp(x[1] - x[0])};
       }},
      {"DEM",
       {1, 1},
       -3,
       [](const Jets& x) -> Jets {
         return {5 * x[0] + x[1], x[1] - 5 * x[0], square(x[0]) + square(x[1]) + 4 * x[1]};
       }},
      {"QL",
       {-1, 5},
       7.2,
       [](const Jets& x) -> Jets {
         const Jet f = square(x[0]) + square(x[1]);
         return {f, f + 10 * (4 - 4 * x[0] - x[1]), f + 10 * (6 - x[0] - 2 * x[1])};
       }},
      {"LQ",
       {-0.5, -0.5},
       -std::numbers::sqrt2,
       [](const Jets& x) -> Jets {
         return {-x[0] - x[1], square(x[0]) + square(x[1]) - 1 - x[0] - x[1]};
       }},
      {"Mifflin1",
       {0.8, 0.6},
       -1,
       [](const Jets& x) -> Jets {
         return {-x[0], 20 * (square(x[0]) + square(x[1]) - 1) - x[0]};
       }},
      {"Mifflin2",
       {-1, -1},
       -1,
       [](const Jets& x) -> Jets {
         const Jet outside = square(x[0]) + square(x[1]) - 1;
         return {3.75 * outside - x[0], 0.25 * outside - x[0]};
       }},
      {"Rosen-Suzuki", {0, 0, 0, 0}, -44, rosen_suzuki_pieces},
      {"MAXQ", signed_counts(), 0, [=](const Jets& x) -> Jets { return {square(largest(x))}; }},
      {"MAXL", signed_counts(), 0, [=](const Jets& x) -> Jets { return {abs(largest(x))}; }},
      goffin(),
      {"Wolfe",
       {2.2, 0.1},
       1,
       [](const Jets& x) -> Jets {
         return {square(x[0]) / 2 + square(x[1] - 1), square(x[0]) / 2 + square(x[1] + 1)};
       }},
      // These two are not convex.
      {"Crescent",
       {-1.5, 2},
       0,
       [](const Jets& x) -> Jets {
         const Jet outside = square(x[0]) + square(x[1] - 1) - 1;
         return {x[1] + outside, x[1] - outside};
       }},
      {"Rosenbrock",
       {-1.2, 1},
       0,
       [](const Jets& x) -> Jets { return {8 * abs(x[1] - square(x[0])) + square(1 - x[0])}; }},
  };
}

}  // namespace cordon::bench
