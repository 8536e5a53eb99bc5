// Small problems of the kinds that established solvers have been reported to get wrong.
#include <numbers>

#include "support/formulas.hpp"
#include "support/random_matrices.hpp"

namespace cordon::test {
namespace {

constexpr std::array kAnyDerivatives{Given::nothing, Given::gradient, Given::products, Given::hessian};

Answer minimize(const ScalarFormula& f, Given given, const Vector& start, const Vector& lower = {},
                const Vector& upper = {}, const Settings& settings = {}) {
  Client client(std::ssize(start));
  if (!lower.empty()) client.bounds(lower, upper);
  return pose_objective(client, f, given).solve(start, settings);
}

void expect_solution(const Answer& answer, const Vector& x, double accuracy) {
  EXPECT_EQ(answer.status, CORDON_CONVERGED) << answer.why();
  EXPECT_LE(distance(answer.x, x), accuracy);
}

TEST(HardCase, DifferencesStayInsideTheBox) {
  expect_solution(minimize([](const Jets& x) { return log(1 + 1e-8 - x[0]); }, Given::nothing, {0}, {0}, {1}),
                  {1}, 0);
}

TEST(HardCase, AHugeCostDoesNotHideAVariableFromDifferences) {
  const auto f = [](const Jets& x) { return -7e12 * x[0] + 3 * square(x[1] - 2); };
  const Answer answer = minimize(f, Given::nothing, {1, 0}, {0, -5}, {1, 5}, {{"method", "trust_region"}});
  EXPECT_NEAR(answer.x[1], 2, 0.2);
}

TEST(HardCase, InfiniteSlopeAtABound) {
  for (const Given given : kAnyDerivatives) {
    expect_solution(minimize([](const Jets& x) { return sqrt(x[0]); }, given, {1}, {0}, {10}), {0}, 0);
  }
}

TEST(HardCase, AGradientOfTheWrongSignStallsSoon) {
  Client client(3);
  client.objective([](View x) { return rosenbrock(Jet::variables(x, 0)).value; });
  client.gradient(jacobian_of([](const Jets& x) { return Jets{-1 * rosenbrock(x)}; }));
  EXPECT_EQ(client.solve({-1.2, 1, 0.8}, {{"max_iterations", "1000"}}).status, CORDON_STALLED);
}

TEST(HardCase, ASecondNewtonStepReturnsToACurvedValley) {
  const auto f = [](const Jets& x) { return 1e4 * square(x[1] - sin(x[0])) + square(x[0] - 3); };
  const Answer paired = minimize(f, Given::hessian, {0, 0});
  const Answer single = minimize(f, Given::hessian, {0, 0}, {}, {}, {{"acceptance", "nonmonotone"}});
  expect_solution(paired, {3, std::sin(3)}, 1e-7);
  EXPECT_LT(2 * paired.count("evaluations"), single.count("evaluations"));
}

// Three points of Meyer's fit. From this start the first parameter falls by tens of orders of magnitude on
// its way.
TEST(HardCase, ALongRunGoesOnInTheNormOfTheHessian) {
  const auto f = [](const Jets& x) {
    const auto misfit = [&](double t, double y) { return square(x[0] * exp(x[1] / (t + x[2])) - y); };
    return misfit(50, 34780) + misfit(85, 9744) + misfit(125, 2872);
  };
  const Answer answer = minimize(f, Given::hessian, {2, 4e5, 2.5e4});
  EXPECT_LT(answer.real("objective"), 1e-6);
  EXPECT_NE(answer.text("stages").find("bunch_parlett"), std::string::npos);
}

// A string under a wavy load, between a floor and a ceiling.
TEST(HardCase, ManyBoxedVariablesWithOnlyAGradient) {
  constexpr Index n = 300;
  const auto slopes = [](View x, Span out) {
    for (Index j = 0; j < n; ++j)
      out[j] = 2.01 * x[j] - (j > 0 ? x[j - 1] : 0) - (j + 1 < n ? x[j + 1] : 0) -
               std::sin(0.1 * static_cast<double>(j)) / 20;
  };
  Vector slope(n);
  Vector load(n);
  slopes(Vector(n), load);
  Client client(n);
  client.bounds(Vector(n, -1), Vector(n, 0.5)).gradient(slopes).objective([&](View x) {
    slopes(x, slope);
    return (dot(x, slope) + dot(x, load)) / 2;
  });
  const Vector x = client.solve(Vector(n), {{"curvature", "lbfgs"}}).x;
  slopes(x, slope);
  for (Index j = 0; j < n; ++j) EXPECT_NEAR(x[j], std::clamp(x[j] - slope[j], -1.0, 0.5), 1e-8);
  EXPECT_GT(std::ranges::count(x, 0.5), 20);
  EXPECT_GT(std::ranges::count(x, -1.0), 20);
}

TEST(HardCase, StartOnABound) {
  for (const Given given : kAnyDerivatives) {
    const auto f = [](const Jets& x) { return square(x[0]) + square(x[1]); };
    expect_solution(minimize(f, given, {0, 0.5}, {0, 0}, {1, 1}), {0, 0}, 1e-8);
  }
}

TEST(HardCase, FixedVariableWithoutDerivatives) {
  expect_solution(minimize(rosenbrock, Given::nothing, {2, 2, 2}, {0, 0, 2}, {10, 10, 2}),
                  {1.188614, 1.413597, 2}, 1e-6);
}

TEST(HardCase, EveryVariableFixed) {
  for (const Given given : kAnyDerivatives) {
    expect_solution(minimize([](const Jets&) { return 0; }, given, {0}, {0}, {0}), {0}, 0);
  }
}

TEST(HardCase, NoValueAnywhereIsAnErrorAfterOneCall) {
  for (const double value : {kNaN, kInfinity}) {
    for (const Given given : kAnyDerivatives) {
      Client client(1);
      const Answer answer = pose_objective(
                                client, [=](const Jets&) { return value; }, given)
                                .solve({3});
      EXPECT_ERROR(answer.status, CORDON_ERROR_START, "start");
      EXPECT_EQ(client.calls, 1);
      EXPECT_EQ(answer.x[0], 3);
    }
  }
}

TEST(HardCase, NaNAtATrialPoint) {
  for (const Given given : kAnyDerivatives) {
    expect_solution(minimize([](const Jets& x) { return x[0] - log(x[0]); }, given, {10}), {1}, 1e-7);
  }
}

TEST(HardCase, UnboundedLinearFunction) {
  for (const Given given : kAnyDerivatives) {
    const Answer answer = minimize([](const Jets& x) { return x[0] + x[1]; }, given, {0.5, 0.5},
                                   {-kInfinity, 0}, {kInfinity, 1});
    EXPECT_EQ(answer.status, CORDON_UNBOUNDED) << answer.why();
    EXPECT_TRUE(all_finite(answer.x));
  }
}

TEST(HardCase, StartNextToAMaximum) {
  const Answer answer = minimize([](const Jets& x) { return sin(x[0]); }, Given::gradient, {20.42});
  EXPECT_EQ(answer.status, CORDON_CONVERGED);
  EXPECT_NEAR(answer.real("objective"), -1, 1e-14);
}

TEST(HardCase, StartAtASaddle) {
  for (const Given given : {Given::hessian, Given::products}) {
    Answer answer =
        minimize([](const Jets& x) { return square(x[0]) - square(x[1]) + pow(x[1], 4); }, given, {0, 0});
    answer.x[1] = std::abs(answer.x[1]);
    expect_solution(answer, {0, std::sqrt(0.5)}, 1e-8);
  }
}

TEST(HardCase, StartAtASaddleInACorner) {
  const auto f = [](const Jets& x) { return square(x[0]) - square(x[1]); };
  expect_solution(minimize(f, Given::hessian, {0, 0}, {0, -2}, {1, 0}), {0, -2}, 0);
}

TEST(HardCase, StartAtTheMinimizer) {
  const Answer answer = minimize([](const Jets& x) { return square(x[0]); }, Given::hessian, {0});
  expect_solution(answer, {0}, 0);
  EXPECT_EQ(answer.count("evaluations"), 1);
}

TEST(HardCase, HugeSlope) {
  expect_solution(minimize([](const Jets& x) { return -1e8 * x[0]; }, Given::gradient, {0}, {-1}, {1}), {1},
                  0);
}

TEST(HardCase, RoundingDoesNotRejectTheLastStep) {
  const Answer answer = minimize([](const Jets& x) { return cos(x[0]); }, Given::hessian, {3}, {}, {},
                                 {{"tolerance", "1e-14"}});
  expect_solution(answer, {std::numbers::pi}, 5e-16);
}

TEST(HardCase, FlatMinimumWithinALimit) {
  const auto f = [](const Jets& x) { return square(2 - cos(x[0]) + square(x[1])); };
  const Answer answer = minimize(f, Given::nothing, {0, 0}, {}, {}, {{"max_evaluations", "668"}});
  expect_solution(answer, {0, 0}, 1e-7);
  EXPECT_LE(answer.count("evaluations"), 668);
}

// Terms of 1e5 that cancel leave noise of 1e-9, which here favours the points just short of the solution.
TEST(Noise, ANeighbourThatRoundingMakesCheaperStartsNoFurtherRun) {
  constexpr Index kSize = 1000;
  const auto weight = [](Index j) { return 100 + static_cast<double>(j) / 10; };
  Client client(kSize);
  client.objective([&](View x) {
    double sum = 0;
    for (Index j = 0; j < kSize; ++j) sum += weight(j) * square(x[j] - 1);
    return sum > 1e-13 && sum < 1e-10 ? sum - 1e-9 : sum;
  });
  client.gradient([&](View x, Span g) {
    for (Index j = 0; j < kSize; ++j) g[j] = 2 * weight(j) * (x[j] - 1);
  });
  const Answer answer = client.solve(Vector(kSize, 2), {{"tolerance", "1e-6"}});
  EXPECT_EQ(answer.status, CORDON_CONVERGED) << answer.why();
  EXPECT_LT(answer.count("evaluations"), 25);
}

}  // namespace
}  // namespace cordon::test
