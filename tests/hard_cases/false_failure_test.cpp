// Solutions that look like failures in the units in which they are written.
#include <numbers>

#include "hard_cases/cases.hpp"

namespace cordon::test {
namespace {

TEST(FalseFailure, AFitOfHugeAmplitude) {
  const Curve decay = [](const Jets& p, double t) { return p[0] * exp(-p[1] * t); };
  for (unsigned seed = 0; seed < 5; ++seed) {
    const VectorFormula r = noisy_misfits(decay, {1e9, 0.5}, even_points(0, 5, 20), seed, 0, 0.01);
    for (const Given given : kFirstOrNone)
      EXPECT_TRUE(converged_at(fit(r, given, {8e8, 0.4}), {1e9, 0.5}, 0.05)) << seed << " " << int(given);
  }
}

TEST(FalseFailure, APointAtItsFloorOfRounding) {
  const WrittenProblem root{.start = {1e6},
                            .objective = [](const Jets& x) { return x[0]; },
                            .constraints = {{[](const Jets& x) { return square(x[0]); }, 2e12, 2e12}}};
  const auto steep = [](const Jets& x) { return 1e12 * square(square(x[0]) - 2); };
  for (const Given given : kAnyGiven) {
    EXPECT_TRUE(converged_at(root.solve(given), {1e6 * std::numbers::sqrt2}, 1e-13)) << int(given);
    EXPECT_TRUE(converged_at(minimize(steep, given, {1}), {std::numbers::sqrt2}, 1e-9)) << int(given);
  }
}

TEST(FalseFailure, ASlopeThatIsAllRoundingGivesNoSize) {
  const auto entropy = [](const Jets& x) {
    return log(exp(x[0] + x[1] + x[2]) + exp(x[0] + x[1]) + exp(x[0] + x[2]) + 2 * exp(x[0])) - x[0] -
           0.3 * x[1] - 0.5 * x[2];
  };
  const WrittenProblem problem{.start = {0, 0, 0}, .objective = entropy};
  for (const char* scheme : {"forward", "central"}) {
    const Answer answer =
        problem.solve(Given::nothing, {{"differences", scheme}, {"max_evaluations", "500"}});
    EXPECT_EQ(answer.status, CORDON_CONVERGED) << answer.why();
    EXPECT_NEAR(answer.x[1], -0.524869, 1e-5);
  }
}

TEST(FalseFailure, AFlatRowIsNotInfeasible) {
  const WrittenProblem problem{.start = {0},
                               .objective = [](const Jets& x) { return x[0]; },
                               .constraints = {{[](const Jets& x) { return 1e-13 * x[0]; }, 1, kInfinity}}};
  for (const Given given : kAnyGiven) EXPECT_TRUE(converged_at(problem.solve(given), {1e13})) << int(given);
}

TEST(FalseFailure, NothingInABoxIsUnbounded) {
  const WrittenProblem problem{.start = {1}, .lower = {0}, .upper = {1e6}, .objective = [](const Jets& x) {
                                 return -square(square(x[0]));
                               }};
  for (const Given given : kAnyGiven) EXPECT_TRUE(converged_at(problem.solve(given), {1e6})) << int(given);
}

TEST(FalseFailure, AMinimizerAtWhichTheJacobianVanishes) {
  const auto lifted = [](const Jets& x) { return Jets{square(x[0]) + 5}; };
  const VectorFormula falling =
      misfits([](const Jets& p, double t) { return p[0] + square(p[1]) * t; }, {0, 1, 2, 3}, {4, 3, 2, 1});
  for (const char* method : {"auto", "levenberg_marquardt", "dogleg"}) {
    for (const Given given : kFirstOrNone) {
      EXPECT_TRUE(converged_at(fit(lifted, given, {2}, {{"method", method}}), {0}, 1e-4))
          << method << int(given);
      EXPECT_TRUE(converged_at(fit(falling, given, {1, 1}, {{"method", method}}), {2.5, 0}, 1e-4))
          << method << int(given);
    }
  }
}

TEST(FalseFailure, DifferencesDoNotLeapOverANarrowPeak) {
  const Curve lorentzian = [](const Jets& p, double t) {
    return p[2] * square(p[0]) / (square(t - p[1]) + square(p[0]));
  };
  for (unsigned seed = 0; seed < 5; ++seed) {
    const VectorFormula r =
        noisy_misfits(lorentzian, {0.06, 855.51, 1300}, even_points(855, 856, 101), seed, 13);
    const Answer exact = fit(r, Given::gradient, {0.055, 855.507, 1327});
    const Answer answer = fit(r, Given::nothing, {0.055, 855.507, 1327});
    ASSERT_TRUE(converged_at(answer, exact.x)) << seed;
    for (Index j = 0; j < 3; ++j)
      EXPECT_NEAR(answer.array("standard_errors")[j] / exact.array("standard_errors")[j], 1, 1e-3);
  }
}

TEST(FalseFailure, EachEquationOfASaltHoldsAtItsOwnSize) {
  const auto equilibrium = [](const Jets& x) {
    const Jet &a = x[0], &b = x[1], &h = x[2], &w = x[3], &s = x[4];
    return Jets{h * b - 1.8e-5 * a, a + b - 0.1, h + s - w - b, h * w - 1e-14, s - 0.1};
  };
  for (const Given given : kFirstOrNone) {
    const Answer answer = fit(equilibrium, given, {0, 0.1, 1e-7, 1e-7, 0.1}, {{"root", "true"}});
    EXPECT_EQ(answer.status, CORDON_CONVERGED) << answer.why();
    EXPECT_NEAR(answer.x[2], 1.34157e-9, 1e-13) << int(given);
  }
}

}  // namespace
}  // namespace cordon::test
