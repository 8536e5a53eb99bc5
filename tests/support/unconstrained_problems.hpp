// The unconstrained problems of the appendix of Sun and Yuan (2006). Each is a sum of squares whose least
// value is zero.
#pragma once

#include <numbers>

#include "support/written_problem.hpp"

namespace cordon::test {

struct SumOfSquares {
  std::string name;
  Vector start;
  VectorFormula residuals;
  Vector minima{0};

  Index size() const { return std::ssize(residuals(Jet::variables(start, 0))); }
  WrittenProblem as_objective() const {
    const auto objective = [terms = residuals](const Jets& x) {
      Jet sum;
      for (const Jet& term : terms(x)) sum += square(term);
      return sum;
    };
    return {.name = name, .start = start, .objective = objective, .minima = minima};
  }
};

inline Jets rosenbrock_chain(const Jets& x) {
  Jets terms;
  for (std::size_t i = 0; i + 1 < x.size(); ++i)
    terms.insert(terms.end(), {10 * (x[i + 1] - x[i] * x[i]), 1 - x[i]});
  return terms;
}

inline Jets wood(const Jets& x) {
  return {10 * (x[1] - x[0] * x[0]),
          1 - x[0],
          std::sqrt(90.0) * (x[3] - x[2] * x[2]),
          1 - x[2],
          std::sqrt(10.0) * (x[1] + x[3] - 2),
          (x[1] - x[3]) / std::sqrt(10.0)};
}

inline Jets powell_singular(const Jets& x) {
  return {x[0] + 10 * x[1], std::sqrt(5.0) * (x[2] - x[3]), square(x[1] - 2 * x[2]),
          std::sqrt(10.0) * square(x[0] - x[3])};
}

inline Jets cube(const Jets& x) { return {10 * (x[1] - pow(x[0], 3)), 1 - x[0]}; }

inline Jets trigonometric(const Jets& x) {
  Jet shortfall;
  for (const Jet& angle : x) shortfall += 1 - cos(angle);
  Jets terms;
  for (const Jet& angle : x)
    terms.push_back(shortfall + static_cast<double>(terms.size() + 1) * (1 - cos(angle)) - sin(angle));
  return terms;
}

inline Jets helical_valley(const Jets& x) {
  const Jet turns = atan(x[1] / x[0]) / (2 * std::numbers::pi) + (x[0].value < 0 ? 0.5 : 0);
  return {10 * (x[2] - 10 * turns), 10 * (sqrt(x[0] * x[0] + x[1] * x[1]) - 1), x[2]};
}

inline std::vector<SumOfSquares> unconstrained_book_problems() {
  return {{"Rosenbrock", {-1.2, 1}, rosenbrock_chain},
          {"Chained Rosenbrock", {-1.2, 1, -1.2, 1}, rosenbrock_chain, {0, 3.70142861}},
          {"Wood", {-3, -1, -3, -1}, wood},
          {"Powell singular", {3, -1, 0, 1}, powell_singular},
          {"Cube", {-1.2, -1}, cube},
          {"Trigonometric", Vector(4, 0.05), trigonometric},
          {"Helical valley", {-1, 0, 0}, helical_valley}};
}

}  // namespace cordon::test
