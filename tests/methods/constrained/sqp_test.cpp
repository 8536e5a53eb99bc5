#include "cordon/cordon.h"
#include "expectations.hpp"

namespace cordon::test {
namespace {

constexpr std::array kEveryGiven{Given::nothing, Given::gradient, Given::hessian};

TEST(Sqp, SolvesTheProblemsOfTheBookWithAndWithoutHessians) {
  for (const WrittenProblem& problem : book_problems()) {
    expect_minimum(problem, problem.solve(Given::hessian));
    if (problem.name != "HS111") expect_minimum(problem, problem.solve(Given::gradient));
  }
}

// Its variables are logarithms, so a plateau of stationary points lies far down each axis. Without a Hessian
// about one run in eight ends there, and rounding decides which.
TEST(Sqp, MostRunsWithoutAHessianKeepOffThePlateausOfHs111) {
  WrittenProblem problem = hs111();
  int at_minimum = 0;
  for (int run = 0; run < 7; ++run) {
    const Answer answer = problem.solve(Given::gradient);
    EXPECT_EQ(answer.status, CORDON_CONVERGED) << answer.why();
    EXPECT_LE(problem.violation(answer.x), 1e-8);
    at_minimum += static_cast<int>(problem.cost_error(answer.x) < 1e-6);
    problem.start[run] += 1e-12;
  }
  EXPECT_GE(at_minimum, 4);
}

TEST(Sqp, SolvesWithBfgsAndWithDifferences) {
  for (const WrittenProblem& problem : {hs14(), hs43(), hs63(), hs73(), hs83()}) {
    expect_minimum(problem, problem.solve(Given::gradient, {{"method", "sqp"}, {"curvature", "bfgs"}}));
    expect_minimum(problem, problem.solve(Given::nothing, {{"method", "sqp"}}));
  }
}

TEST(Sqp, MultipliersOfEveryKindCancelTheGradient) {
  WrittenProblem problem = hs73();
  problem.upper = {1, 1, 1, 0.06};
  problem.lower[3] = 0.06;
  const Answer answer = problem.solve(Given::hessian);
  ASSERT_EQ(answer.status, CORDON_CONVERGED);
  EXPECT_EQ(answer.text("method"), "sqp");
  const Jets x = Jet::variables(answer.x, 1);
  const Jet lagrangian =
      problem.objective(x) + answer.array("constraint_multipliers")[0] * problem.constraints[0].formula(x);
  const Vector linear = answer.array("linear_multipliers");
  const Vector bounds = answer.array("bound_multipliers");
  for (std::size_t j = 0; j < x.size(); ++j) {
    const double rows =
        linear[0] * problem.linear[0].coefficients[j] + linear[1] * problem.linear[1].coefficients[j];
    EXPECT_NEAR(lagrangian.slope(j) + rows + bounds[j], 0, 1e-6);
  }
  EXPECT_NE(bounds[3], 0);
}

TEST(Sqp, ConvergesQuadraticallyOnTheExampleOfMaratos) {
  const Answer answer = maratos(0.1).solve(Given::hessian);
  expect_minimum(maratos(0.1), answer);
  EXPECT_LE(answer.count("iterations"), 3);
}

TEST(Sqp, LeavesAConstrainedMaximum) {
  expect_minimum(on_the_circle({1, 0}), on_the_circle({1, 0}).solve(Given::hessian));
}

TEST(Sqp, RowsOfVeryDifferentScalesCostLittleMore) {
  WrittenProblem scaled = hs43();
  scaled.constraints[0].formula = [plain = scaled.constraints[0].formula](const Jets& x) {
    return 1e6 * plain(x);
  };
  const Answer answer = scaled.solve(Given::hessian);
  expect_minimum(scaled, answer);
  EXPECT_LE(answer.count("evaluations"), 2 * hs43().solve(Given::hessian).count("evaluations"));
}

TEST(Sqp, TakesRedundantNonlinearEqualities) {
  WrittenProblem problem = on_the_circle({0.3, 2});
  problem.constraints.push_back(zero([](const Jets& x) { return exp(square(x[0]) + square(x[1]) - 1) - 1; }));
  for (const Given given : {Given::gradient, Given::hessian})
    expect_minimum(problem, problem.solve(given, {{"method", "sqp"}}));
}

TEST(Sqp, FitsResidualsUnderANonlinearConstraintWithoutSecondDerivatives) {
  for (const char* loss : {"squares", "huber"}) {
    Client client(2);
    pose_residuals(
        client, 2,
        [](const Jets& x) {
          return Jets{x[0] - 3, x[1] - 4};
        },
        Given::gradient)
        .loss(loss, 10);
    pose_constraints(
        client, nullptr, {-kInfinity}, {1}, [](const Jets& x) { return Jets{square(x[0]) + square(x[1])}; },
        Given::gradient);
    const Answer answer = client.solve({0, 0});
    EXPECT_EQ(answer.status, CORDON_CONVERGED) << answer.why();
    EXPECT_NEAR(answer.x[0], 0.6, 1e-7);
    EXPECT_NEAR(answer.array("constraint_multipliers")[0], 2, 1e-6);
    EXPECT_LT(answer.count("evaluations"), 12);
  }
}

TEST(Sqp, FindsAFeasiblePointWithoutAnObjective) {
  WrittenProblem problem = hs63();
  problem.objective = nullptr;
  for (const Given given : kEveryGiven) {
    const Answer answer = problem.solve(given, {{"method", "sqp"}});
    EXPECT_EQ(answer.status, CORDON_CONVERGED) << answer.why();
    EXPECT_LE(problem.violation(answer.x), 1e-8);
  }
}

TEST(Sqp, ReportsAnUnboundedProblem) {
  const WrittenProblem problem{.start = {0, 1},
                               .objective = [](const Jets& x) { return -x[0] - x[1]; },
                               .constraints = {nonnegative(separable(0, {0, 1}, {-1, 0}))}};
  for (const Given given : {Given::gradient, Given::hessian}) {
    EXPECT_EQ(problem.solve(given, {{"method", "sqp"}, {"max_iterations", "2000"}}).status, CORDON_UNBOUNDED);
  }
}

TEST(Sqp, StepsBackFromPointsWithoutAValue) {
  const WrittenProblem problem{
      .start = {9, 9},
      .objective = [](const Jets& x) { return x[0] + x[1] - log(x[0]) - log(x[1]); },
      .constraints = {nonnegative([](const Jets& x) { return log(x[0] * x[1] / 4); })},
      .minima = {4 - std::log(4.0)}};
  for (const Given given : {Given::gradient, Given::hessian}) expect_minimum(problem, problem.solve(given));
}

TEST(Sqp, EndsAtAJumpInTheCost) {
  WrittenProblem problem = on_the_circle({0.8, 0.6});
  problem.objective = [](const Jets& x) { return x[0].value < 0.3 ? 200 - x[0] : x[0]; };
  const Answer answer = problem.solve(Given::hessian, {{"method", "sqp"}, {"max_iterations", "5000"}});
  EXPECT_EQ(answer.status, CORDON_STALLED) << answer.why();
  EXPECT_NEAR(answer.real("objective"), 0.3, 1e-6);
}

// The first model sees no cost in x[0], and its step would end at a cost of exp(256).
TEST(Sqp, RefusesAStepTowardsFeasibilityThatSendsTheCostFarUp) {
  const WrittenProblem problem{
      .start = {0, 0},
      .objective = [](const Jets& x) { return exp(square(square(x[0]))) + square(x[1]); },
      .constraints = {zero(separable(-4, {1, 1}, {0, 0.01}))}};
  const Answer answer = problem.solve(Given::hessian);
  EXPECT_EQ(answer.status, CORDON_CONVERGED) << answer.why();
  EXPECT_LE(answer.count("evaluations"), 30);
}

TEST(Sqp, TakesSparseMatricesAndHessianProducts) {
  expect_minimum(hs108(), hs108().solve(Given::hessian, {{"algebra", "sparse"}}));
  expect_minimum(hs43(), hs43().solve(Given::gradient, {{"algebra", "sparse"}}));
  expect_minimum(hs86(), hs86().solve(Given::products));
}

// Each row is a quadratic in two variables, which its own matrix learns in two steps, however many rows there
// are.
TEST(Sqp, WithoutHessiansNeedsFewMoreStepsOnALongChain) {
  const Index n = 16;
  WrittenProblem chain{.start = Vector(n, 0.5), .objective = separable(0, Vector(n, -1), Vector(n, 0))};
  for (Index j = 0; j + 1 < n; ++j) {
    chain.constraints.push_back(
        {[j](const Jets& x) { return (1.0 + j) * square(x[j]) + square(x[j + 1]); }, -kInfinity, 1});
  }
  const Answer newton = chain.solve(Given::hessian);
  const Answer secant = chain.solve(Given::gradient);
  EXPECT_EQ(secant.status, CORDON_CONVERGED);
  EXPECT_NEAR(secant.real("objective"), newton.real("objective"), 1e-7);
  EXPECT_LE(secant.count("evaluations"), newton.count("evaluations") + 4);
}

TEST(Sqp, BlamesOnlyTheRowsThatContradictEachOther) {
  const WrittenProblem problem{.start = {0, 0, 0},
                               .objective = separable(0, {0, 0, 1}, {1, 1, 1}),
                               .linear = {{{0, 0, 1}, 1, 2}, {{1, 1, 0}, 3, kInfinity}},
                               .constraints = {{separable(0, {0, 0, 0}, {0, 0, 1}), -kInfinity, 9},
                                               {separable(0, {0, 0, 0}, {1, 1, 0}), -kInfinity, 1}}};
  const Answer answer = problem.solve(Given::hessian, {{"method", "sqp"}});
  ASSERT_EQ(answer.status, CORDON_INFEASIBLE) << answer.why();
  EXPECT_NEAR(answer.x[0], 1.5, 1e-5);
  EXPECT_EQ(answer.array("linear_blame"), (Vector{0, -1}));
  EXPECT_EQ(answer.array("constraint_blame")[0], 0);
  EXPECT_NEAR(answer.array("constraint_blame")[1], 1.0 / 3, 1e-5);
  EXPECT_NE(answer.why().find("linear constraint 1, constraint 1."), std::string::npos) << answer.why();
}

TEST(Sqp, WarmStartSolvesASlightlyChangedProblemInAFewSteps) {
  WrittenProblem problem = hs117();
  const Answer first = problem.solve(Given::hessian);
  for (NonlinearRow& row : problem.constraints) row.lower = 0.01;
  Client client(15);
  problem.pose(client, Given::hessian);
  must(cordon_problem_set_warm_start(client.handle(), first.result.get()));
  const Answer warm = client.solve(first.x);
  EXPECT_EQ(warm.status, CORDON_CONVERGED);
  EXPECT_LE(warm.count("iterations"), 2);

  Client other(2);
  EXPECT_ERROR(cordon_problem_set_warm_start(other.handle(), first.result.get()), CORDON_ERROR_ARGUMENT,
               "15");
  const Vector undefined{0, kNaN};
  EXPECT_ERROR(cordon_problem_set_multipliers(other.handle(), "bound_multipliers", 2, undefined.data()),
               CORDON_ERROR_ARGUMENT, "values[1]");
}

TEST(Sqp, AnyCallbackMayStopItOrFindNoValue) {
  Client client(3);
  hs63().pose(client, Given::hessian);
  for (Index failing = 5; failing < 25; ++failing) {
    client.code_of_call = [=](Index call) { return call == failing ? CORDON_STOP : CORDON_OK; };
    EXPECT_EQ(client.solve(hs63().start).status, CORDON_STOPPED) << failing;
    client.code_of_call = [=](Index call) { return call == failing ? CORDON_UNDEFINED : CORDON_OK; };
    expect_minimum(hs63(), client.solve(hs63().start));
  }
}

// Small problems on which users of other solvers have reported failures.
class HardConstraints : public testing::TestWithParam<const char*> {
 protected:
  static Answer solve(const WrittenProblem& problem, Given given) {
    return problem.solve(given, {{"method", GetParam()}});
  }
};

INSTANTIATE_TEST_SUITE_P(Methods, HardConstraints, testing::Values("auto", "sqp"));

TEST_P(HardConstraints, DifferencesStayInsideTheBox) {
  const auto objective = [](const Jets& x) {
    return exp(x[0]) * (4 * square(x[0]) + 2 * square(x[1]) + 4 * x[0] * x[1] + 2 * x[1] + 1);
  };
  const Answer answer = solve({.start = {0.99, -0.99},
                               .lower = {-1, -1},
                               .upper = {1, 1},
                               .objective = objective,
                               .constraints = {zero(separable(-1, {0, 1}, {1, 0})),
                                               nonnegative([](const Jets& x) { return x[0] * x[1] + 10; })}},
                              Given::nothing);
  EXPECT_EQ(answer.status, CORDON_CONVERGED) << answer.why();
  EXPECT_NEAR(answer.x[0], -0.752879, 1e-5);
  EXPECT_NEAR(answer.x[1], 0.433173, 1e-5);
}

TEST_P(HardConstraints, ContradictoryLinearRowsAreInfeasible) {
  for (const Given given : kEveryGiven) {
    const Answer corner = solve({.start = {0.1, 0.1},
                                 .lower = {0, 0},
                                 .upper = {2, 2},
                                 .objective = rosenbrock,
                                 .linear = {{{1, 1}, -kInfinity, -1}}},
                                given);
    EXPECT_EQ(corner.status, CORDON_INFEASIBLE) << corner.why();
    EXPECT_EQ(corner.x, (Vector{0, 0}));
    const Answer parallel = solve({.start = {1, 5},
                                   .lower = {-5, -5},
                                   .upper = {5, 5},
                                   .objective = separable(0, {-1, 4}, {0, 0}),
                                   .linear = {{{-1, 1}, 1, kInfinity}, {{1, -1}, 0, kInfinity}}},
                                  given);
    EXPECT_EQ(parallel.status, CORDON_INFEASIBLE) << parallel.why();
  }
}

TEST_P(HardConstraints, CurvesThatNeverMeetAreInfeasible) {
  const Answer answer = solve({.start = {0, 0},
                               .constraints = {zero([](const Jets& x) { return x[1] - exp(x[0]); }),
                                               zero(separable(0, {1, 0}, {0, -1}))}},
                              Given::hessian);
  EXPECT_EQ(answer.status, CORDON_INFEASIBLE) << answer.why();
}

TEST_P(HardConstraints, ARowMayBeStatedTwice) {
  const LinearRow row{{1, 1, 0}, 1, 1};
  const WrittenProblem problem{.start = {2, 0, 1},
                               .objective = separable(0, {0, 0, 0}, {1, 1, 1}),
                               .linear = {row, row},
                               .minima = {0.5}};
  for (const Given given : kEveryGiven) expect_minimum(problem, solve(problem, given), 1e-10);
}

TEST_P(HardConstraints, TheJacobianMayBeZeroAtTheStart) {
  const WrittenProblem problem{.start = {0, 0},
                               .objective = separable(0, {0, 0}, {1, 1}),
                               .constraints = {zero(separable(-1, {0, 0}, {1, -1}))},
                               .minima = {1}};
  for (const Given given : kEveryGiven) expect_minimum(problem, solve(problem, given));
}

TEST_P(HardConstraints, ANonsmoothRowEndsFeasibleAndClaimsNoFalseSuccess) {
  const auto least = [](const Jets& x) { return std::ranges::min(x, {}, &Jet::value); };
  const WrittenProblem problem{.start = {0, 0, 0},
                               .objective = separable(0, {1, 1, 1}, {0, 0, 0}),
                               .constraints = {{least, -20, kInfinity}},
                               .minima = {-60}};
  const Answer answer = solve(problem, Given::nothing);
  EXPECT_LE(problem.violation(answer.x), 1e-8);
  EXPECT_TRUE(answer.status != CORDON_CONVERGED || problem.cost_error(answer.x) < 1e-6);
}

}  // namespace
}  // namespace cordon::test
