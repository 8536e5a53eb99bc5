// The constrained problems of the appendix of Sun and Yuan (2006), which are from Hock and Schittkowski
// (1981), with the misprints corrected. support/written_problem.hpp hands one to the library.
#pragma once

#include <array>

#include "support/written_problem.hpp"

namespace cordon::test {

inline WrittenProblem hs14() {
  return {.name = "HS14",
          .start = {2, 2},
          .objective = [](const Jets& x) { return square(x[0] - 2) + square(x[1] - 1); },
          .linear = {{{1, -2}, -1, -1}},
          .constraints = {nonnegative([](const Jets& x) { return 1 - 0.25 * x[0] * x[0] - x[1] * x[1]; })},
          .minima = {9 - 2.875 * std::sqrt(7.0)}};
}

inline WrittenProblem hs22() {
  return {.name = "HS22",
          .start = {2, 2},
          .objective = hs14().objective,
          .linear = {{{1, 1}, -kInfinity, 2}},
          .constraints = {nonnegative([](const Jets& x) { return x[1] - x[0] * x[0]; })},
          .minima = {1}};
}

inline WrittenProblem hs25() {
  const auto objective = [](const Jets& x) {
    Jet sum;
    for (int i = 1; i < 100; ++i) {
      const double u = 25 + std::pow(-50 * std::log(0.01 * i), 2.0 / 3);
      sum = sum + square(exp(-exp(x[2] * log(u - x[1])) / x[0]) - 0.01 * i);
    }
    return sum;
  };
  // The start lies on a plateau where the gradient is 2e-8, so stopping there is right too.
  return {.name = "HS25",
          .start = {100, 12.5, 3},
          .lower = {0.1, 0, 0},
          .upper = {100, 25.6, 5},
          .objective = objective,
          .minima = {0, 32.835}};
}

inline WrittenProblem hs35() {
  const auto objective = [](const Jets& x) {
    return 9 + x[0] * (2 * (x[0] + x[1] + x[2]) - 8) + x[1] * (2 * x[1] - 6) + x[2] * (x[2] - 4);
  };
  return {.name = "HS35",
          .start = {0.5, 0.5, 0.5},
          .lower = {0, 0, 0},
          .objective = objective,
          .linear = {{{1, 1, 2}, -kInfinity, 3}},
          .minima = {1.0 / 9}};
}

inline WrittenProblem hs38() {
  const auto objective = [](const Jets& x) {
    return 100 * square(x[1] - x[0] * x[0]) + square(1 - x[0]) + 90 * square(x[3] - x[2] * x[2]) +
           square(1 - x[2]) + 10.1 * (square(x[1] - 1) + square(x[3] - 1)) + 19.8 * (x[1] - 1) * (x[3] - 1);
  };
  return {.name = "HS38",
          .start = {-3, -1, -3, -1},
          .lower = Vector(4, -10),
          .upper = Vector(4, 10),
          .objective = objective,
          .minima = {0}};
}

// constant + sum of linear[j] x[j] + squares[j] x[j]^2
inline ScalarFormula separable(double constant, const Vector& linear, const Vector& squares) {
  return [=](const Jets& x) {
    Jet sum = constant;
    for (std::size_t j = 0; j < x.size(); ++j) sum = sum + x[j] * (linear[j] + squares[j] * x[j]);
    return sum;
  };
}

inline WrittenProblem hs43() {
  return {.name = "HS43",
          .start = {0, 0, 0, 0},
          .objective = separable(0, {-5, -5, -21, 7}, {1, 1, 2, 1}),
          .constraints = {nonnegative(separable(8, {-1, 1, -1, 1}, {-1, -1, -1, -1})),
                          nonnegative(separable(10, {1, 0, 0, 1}, {-1, -2, -1, -2})),
                          nonnegative(separable(5, {-2, 1, 0, 1}, {-2, -1, -1, 0}))},
          .minima = {-44}};
}

inline WrittenProblem hs59() {
  const auto objective = [](const Jets& x) {
    const Jet &a = x[0], &b = x[1];
    return -75.196 + a * (3.8112 + a * (-0.12694 + a * (0.0020567 - 1.0345e-5 * a))) +
           b * (6.8306 + a * (-0.030234 + a * (1.28134e-3 + a * (-3.5256e-5 + 2.266e-7 * a)))) +
           b * b * (-0.25645 + a * (-3.4054e-4 + a * (5.2375e-6 + 6.3e-8 * a))) +
           b * b * b * (0.0034604 + a * (1.6638e-6 - 7e-10 * a * a) - 1.3514e-5 * b) + 28.106 / (b + 1) +
           2.8673 * exp(0.0005 * a * b);
  };
  return {.name = "HS59",
          .start = {90, 10},
          .lower = {0, 0},
          .upper = {75, 65},
          .objective = objective,
          .constraints = {nonnegative([](const Jets& x) { return x[0] * x[1] - 700; }),
                          nonnegative(separable(0, {0, 1}, {-1.0 / 125, 0})),
                          nonnegative([](const Jets& x) { return square(x[1] - 50) - 5 * (x[0] - 55); })},
          .minima = {-7.804236, -6.754566}};
}

inline WrittenProblem hs63() {
  const auto objective = [](const Jets& x) {
    return 1000 - x[0] * (x[0] + x[1] + x[2]) - 2 * x[1] * x[1] - x[2] * x[2];
  };
  return {.name = "HS63",
          .start = {2, 2, 2},
          .lower = {0, 0, 0},
          .objective = objective,
          .linear = {{{8, 14, 7}, 56, 56}},
          .constraints = {zero(separable(-25, {0, 0, 0}, {1, 1, 1}))},
          .minima = {961.7151721}};
}

inline WrittenProblem hs73() {
  const Vector none(4, 0);
  const auto chance = [mean = separable(-21, {12, 11.9, 41.8, 52.1}, none),
                       variance = separable(0, none, {0.28, 0.19, 20.5, 0.62})](const Jets& x) {
    return mean(x) - 1.645 * pow(variance(x), 0.5);
  };
  return {.name = "HS73",
          .start = {1, 1, 1, 1},
          .lower = none,
          .objective = separable(0, {24.55, 26.75, 39, 40.5}, none),
          .linear = {{{2.3, 5.6, 11.1, 1.3}, 5, kInfinity}, {{1, 1, 1, 1}, 1, 1}},
          .constraints = {nonnegative(chance)},
          .minima = {29.894378}};
}

inline WrittenProblem hs83() {
  const auto objective = [](const Jets& x) {
    return 5.3578547 * x[2] * x[2] + 0.8356891 * x[0] * x[4] + 37.293239 * x[0] - 40792.141;
  };
  const auto first = [](const Jets& x) {
    return 85.334407 + 0.0056858 * x[1] * x[4] + 0.0006262 * x[0] * x[3] - 0.0022053 * x[2] * x[4];
  };
  const auto second = [](const Jets& x) {
    return 80.51249 + 0.0071317 * x[1] * x[4] + 0.0029955 * x[0] * x[1] + 0.0021813 * x[2] * x[2];
  };
  const auto third = [](const Jets& x) {
    return 9.300961 + x[2] * (0.0047026 * x[4] + 0.0012547 * x[0] + 0.0019085 * x[3]);
  };
  return {.name = "HS83",
          .start = {78, 33, 27, 27, 27},
          .lower = {78, 33, 27, 27, 27},
          .upper = {102, 45, 45, 45, 45},
          .objective = objective,
          .constraints = {{first, 0, 92}, {second, 90, 110}, {third, 20, 25}},
          .minima = {-30665.53867}};
}

// The data of Colville's first problem, HS86, and of its dual, HS117.
namespace colville {
using Five = std::array<double, 5>;
inline constexpr std::array<Five, 10> kA{{{-16, 2, 0, 1, 0},
                                          {0, -2, 0, 4, 2},
                                          {-3.5, 0, 2, 0, 0},
                                          {0, -2, 0, -4, -1},
                                          {0, -9, -2, 1, -2.8},
                                          {2, 0, -4, 0, 0},
                                          {-1, -1, -1, -1, -1},
                                          {-1, -2, -3, -2, -1},
                                          {1, 2, 3, 4, 5},
                                          {1, 1, 1, 1, 1}}};
inline constexpr std::array<double, 10> kB{-40, -2, -0.25, -4, -4, -1, -40, -60, 5, 1};
inline constexpr std::array<Five, 5> kC{{{30, -20, -10, 32, -10},
                                         {-20, 39, -6, -31, 32},
                                         {-10, -6, 10, -6, -10},
                                         {32, -31, -6, 39, -20},
                                         {-10, 32, -10, -20, 30}}};
inline constexpr Five kD{4, 8, 10, 6, 2};
inline constexpr Five kE{-15, -27, -36, -18, -12};

// Row j of C times the last five variables.
inline Jet coupling(const Jets& x, int j) {
  Jet sum;
  for (int k = 0; k < 5; ++k) sum = sum + kC[j][k] * x[x.size() - 5 + k];
  return sum;
}
}  // namespace colville

inline WrittenProblem hs86() {
  WrittenProblem problem{
      .name = "HS86", .start = {0, 0, 0, 0, 1}, .lower = Vector(5, 0), .minima = {-32.34867897}};
  problem.objective = [](const Jets& x) {
    Jet sum;
    for (int j = 0; j < 5; ++j)
      sum = sum + x[j] * (colville::kE[j] + colville::coupling(x, j) + colville::kD[j] * x[j] * x[j]);
    return sum;
  };
  for (int i = 0; i < 10; ++i)
    problem.linear.push_back({{colville::kA[i].begin(), colville::kA[i].end()}, colville::kB[i], kInfinity});
  return problem;
}

inline WrittenProblem hs93() {
  const auto weighted = [](double a, double b, double c, double d) {
    return [=](const Jets& x) {
      return x[0] * x[3] * (x[0] + x[1] + x[2]) * (a + b * x[4] * x[4]) +
             x[1] * x[2] * (x[0] + 1.57 * x[1] + x[3]) * (c + d * x[5] * x[5]);
    };
  };
  const auto product = [](const Jets& x) { return 0.001 * x[0] * x[1] * x[2] * x[3] * x[4] * x[5]; };
  return {.name = "HS93",
          .start = {5.54, 4.4, 12.02, 11.82, 0.702, 0.852},
          .lower = Vector(6, 0),
          .objective = weighted(0.0204, 0.0607, 0.0187, 0.0437),
          .constraints = {{product, 2.07, kInfinity}, {weighted(0, 0.00062, 0, 0.00058), -kInfinity, 1}},
          .minima = {135.075961}};
}

// The largest hexagon of unit diameter. A corner is a pair of variables, where -1 stands for the constant 0.
inline WrittenProblem hs108() {
  using Corner = std::array<int, 2>;
  const auto at = [](const Jets& x, int j) { return j < 0 ? Jet(0) : x[j]; };
  const Corner origin{-1, -1}, a{0, 1}, b{2, 3}, c{4, 5}, d{6, 7}, top{-1, 8};
  WrittenProblem problem{.name = "HS108", .start = Vector(9, 1), .lower = Vector(9, -kInfinity)};
  problem.lower[8] = 0;
  problem.minima = {-0.8660254038, -0.6749814429};
  for (const auto& ends : std::vector<std::array<Corner, 2>>{
           {b, origin}, {c, origin}, {top, origin}, {a, top}, {a, c}, {a, d}, {b, c}, {b, d}, {d, top}}) {
    problem.constraints.push_back(nonnegative([=](const Jets& x) {
      return 1 - square(at(x, ends[0][0]) - at(x, ends[1][0])) -
             square(at(x, ends[0][1]) - at(x, ends[1][1]));
    }));
  }
  std::vector<ScalarFormula> areas;
  for (const auto& ends : std::vector<std::array<Corner, 2>>{{a, b}, {b, top}, {top, c}, {c, d}}) {
    areas.emplace_back([=](const Jets& x) {
      return at(x, ends[0][0]) * at(x, ends[1][1]) - at(x, ends[0][1]) * at(x, ends[1][0]);
    });
    problem.constraints.push_back(nonnegative(areas.back()));
  }
  problem.objective = [areas](const Jets& x) {
    return -0.5 * (areas[0](x) + areas[1](x) + areas[2](x) + areas[3](x));
  };
  return problem;
}

inline WrittenProblem hs110() {
  const auto objective = [](const Jets& x) {
    Jet sum, product = 1;
    for (const Jet& entry : x) {
      sum = sum + square(log(entry - 2)) + square(log(10 - entry));
      product = product * entry;
    }
    return sum - pow(product, 0.2);
  };
  return {.name = "HS110",
          .start = Vector(10, 9),
          .lower = Vector(10, 2.001),
          .upper = Vector(10, 9.999),
          .objective = objective,
          .minima = {-45.77846971}};
}

inline WrittenProblem hs112() {
  const auto free_energy = [](const Jets& x) {
    const Vector c{-6.089, -17.164, -34.054, -5.914, -24.721, -14.986, -24.1, -10.708, -26.662, -22.179};
    Jet total, sum;
    for (int j = 0; j < 10; ++j) {
      total = total + x[j];
      sum = sum + x[j] * (c[j] + log(x[j]));
    }
    return sum - total * log(total);
  };
  return {.name = "HS112",
          .start = Vector(10, 0.1),
          .lower = Vector(10, 1e-6),
          .objective = free_energy,
          .linear = {{{1, 2, 2, 0, 0, 1, 0, 0, 0, 1}, 2, 2},
                     {{0, 0, 0, 1, 2, 1, 1, 0, 0, 0}, 1, 1},
                     {{0, 0, 1, 0, 0, 0, 1, 1, 2, 1}, 1, 1}},
          .minima = {-47.76109086}};
}

// HS112 in the logarithms of its variables.
inline WrittenProblem hs111() {
  const auto of_exponentials = [](const ScalarFormula& formula) {
    return [formula](Jets x) {
      for (Jet& entry : x) entry = exp(entry);
      return formula(x);
    };
  };
  const WrittenProblem plain = hs112();
  WrittenProblem problem{.name = "HS111",
                         .start = Vector(10, -2.3),
                         .lower = Vector(10, -100),
                         .upper = Vector(10, 100),
                         .objective = of_exponentials(plain.objective),
                         .minima = plain.minima};
  for (const LinearRow& row : plain.linear) {
    problem.constraints.push_back(
        zero(of_exponentials(separable(-row.lower, row.coefficients, Vector(10, 0)))));
  }
  return problem;
}

inline WrittenProblem hs117() {
  WrittenProblem problem{
      .name = "HS117", .start = Vector(15, 0.001), .lower = Vector(15, 0), .minima = {32.348679}};
  problem.start[6] = 60;
  problem.objective = [](const Jets& x) {
    Jet sum;
    for (int k = 0; k < 10; ++k) sum = sum - colville::kB[k] * x[k];
    for (int j = 0; j < 5; ++j)
      sum = sum + x[10 + j] * (colville::coupling(x, j) + 2 * colville::kD[j] * square(x[10 + j]));
    return sum;
  };
  for (int j = 0; j < 5; ++j) {
    problem.constraints.push_back(nonnegative([j](const Jets& x) {
      Jet sum = 2 * colville::coupling(x, j) + 3 * colville::kD[j] * square(x[10 + j]) + colville::kE[j];
      for (int k = 0; k < 10; ++k) sum = sum - colville::kA[k][j] * x[k];
      return sum;
    }));
  }
  return problem;
}

inline std::vector<WrittenProblem> book_problems() {
  return {hs14(), hs22(), hs59(), hs63(),  hs25(),  hs35(),  hs38(),  hs43(), hs73(),
          hs83(), hs86(), hs93(), hs108(), hs110(), hs111(), hs112(), hs117()};
}

// Their (12.4.3). From (e^2, e) the full SQP step, though it converges quadratically, raises both the
// objective and the violation.
inline WrittenProblem maratos(double e) {
  return {.name = "Maratos",
          .start = {e * e, e},
          .objective = separable(0, {-2, 0}, {0, 3}),
          .constraints = {zero(separable(0, {1, 0}, {0, -1}))},
          .minima = {0}};
}

}  // namespace cordon::test
