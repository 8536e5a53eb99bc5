#pragma once

#include "support/constrained_problems.hpp"

namespace cordon::test {

inline WrittenProblem on_the_circle(Vector start) {
  return {.name = "circle",
          .start = std::move(start),
          .objective = [](const Jets& x) { return x[0]; },
          .constraints = {zero(separable(-1, {0, 0}, {1, 1}))},
          .minima = {-1}};
}

inline void expect_minimum(const WrittenProblem& problem, const Answer& answer, double accuracy = 1e-6) {
  EXPECT_EQ(answer.status, CORDON_CONVERGED) << problem.name << ": " << answer.why();
  EXPECT_LE(problem.violation(answer.x), 1e-8) << problem.name;
  EXPECT_LT(problem.cost_error(answer.x), accuracy) << problem.name;
}

}  // namespace cordon::test
