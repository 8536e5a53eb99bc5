// The interior and the augmented-Lagrangian method, through the C ABI.
#include <numeric>

#include "support/constrained_problems.hpp"

namespace cordon::test {
namespace {

class EitherMethod : public testing::TestWithParam<const char*> {
 protected:
  static Settings settings() { return {{"method", GetParam()}}; }
  static Answer solve(const WrittenProblem& problem, Given given = Given::hessian) {
    return problem.solve(given, settings());
  }
};

INSTANTIATE_TEST_SUITE_P(Large, EitherMethod, testing::Values("interior", "niu_yuan"),
                         [](const auto& method) { return std::string(method.param); });

void expect_solved(const WrittenProblem& problem, const Answer& answer) {
  EXPECT_EQ(answer.status, CORDON_CONVERGED) << problem.name << ": " << answer.why();
  EXPECT_LT(problem.cost_error(answer.x), 1e-6) << problem.name;
  EXPECT_LE(problem.violation(answer.x), 1e-8) << problem.name;
}

Jet squared_length(const Jets& x) {
  Jet sum;
  for (const Jet& entry : x) sum += square(entry);
  return sum;
}

TEST(Interior, SolvesTheBooksProblemsWithEitherAlgebra) {
  for (const WrittenProblem& problem : book_problems()) {
    if (problem.name == "HS25") continue;  // it has no rows, and its jets are slow
    for (const char* algebra : {"dense", "sparse"})
      expect_solved(problem, problem.solve(Given::hessian, {{"method", "interior"}, {"algebra", algebra}}));
  }
}

TEST(Interior, SolvesThemWithEveryKindOfCurvature) {
  for (const WrittenProblem& problem : {hs14(), hs35(), hs43(), hs63(), hs73(), hs83(), hs86(), hs112()}) {
    for (const char* curvature : {"exact", "bfgs", "sr1", "lbfgs", "lsr1"}) {
      SCOPED_TRACE(curvature);
      expect_solved(problem,
                    problem.solve(Given::gradient, {{"method", "interior"}, {"curvature", curvature}}));
    }
  }
}

TEST_P(EitherMethod, SolvesWithOrWithoutDerivatives) {
  for (const WrittenProblem& problem : {hs14(), hs22(), hs35(), hs43(), hs73(), maratos(0.5)}) {
    for (const Given given : {Given::nothing, Given::gradient, Given::hessian})
      expect_solved(problem, solve(problem, given));
  }
}

TEST(Interior, AWarmStartSolvesAChangedProblemInAFewSteps) {
  for (WrittenProblem problem : {hs43(), hs73(), hs83(), hs86()}) {
    const Settings settings{{"method", "interior"}};
    const Answer earlier = problem.solve(Given::hessian, settings);
    (problem.constraints.empty() ? problem.linear[2].lower : problem.constraints[0].lower) += 1e-3;
    Client client(std::ssize(problem.start));
    const Answer cold = problem.pose(client, Given::hessian).solve(problem.start, settings);
    must(cordon_problem_set_warm_start(client.handle(), earlier.result.get()));
    const Answer warm = client.solve(earlier.x, settings);
    ASSERT_EQ(warm.status, CORDON_CONVERGED) << problem.name << ": " << warm.why();
    EXPECT_NEAR(warm.real("objective") / cold.real("objective"), 1, 1e-7) << problem.name;
    EXPECT_LE(warm.count("iterations"), 4) << problem.name;
  }
}

// Wächter and Biegler (2000): no step that satisfies the linearized rows can get past x = -1.
TEST(Interior, RestorationPassesWhereNewtonStepsJam) {
  const WrittenProblem jam{.start = {-2, 3, 1},
                           .lower = {-kInfinity, 0, 0},
                           .objective = [](const Jets& x) { return x[0]; },
                           .linear = {{{1, 0, -1}, 0.5, 0.5}},
                           .constraints = {zero([](const Jets& x) { return square(x[0]) - x[1] - 1; })},
                           .minima = {1}};
  expect_solved(jam, jam.solve(Given::hessian, {{"method", "interior"}}));
}

TEST_P(EitherMethod, EndsAtTheLeastViolationOfInfeasibleProblems) {
  const Answer corner = solve({.start = {0.1, 0.1},
                               .lower = {0, 0},
                               .upper = {2, 2},
                               .objective = rosenbrock,
                               .linear = {{{1, 1}, -kInfinity, -1}}});
  EXPECT_EQ(corner.status, CORDON_INFEASIBLE) << corner.why();
  EXPECT_LT(max_norm(corner.x), 1e-6);

  // The rows' units differ, and weigh nothing.
  const Answer scaled =
      solve({.start = {5}, .objective = squared_length, .linear = {{{1000}, 0, 0}, {{500}, 500, 500}}});
  EXPECT_EQ(scaled.status, CORDON_INFEASIBLE) << scaled.why();
  EXPECT_NEAR(scaled.x[0], 0.5, 1e-6);

  const Answer curves = solve({.start = {0, 0},
                               .constraints = {zero([](const Jets& x) { return x[1] - exp(x[0]); }),
                                               zero([](const Jets& x) { return x[0] - square(x[1]); })}});
  EXPECT_EQ(curves.status, CORDON_INFEASIBLE) << curves.why();
}

TEST_P(EitherMethod, ReportsAnUnboundedCost) {
  const Answer answer = solve({.start = {1, 1},
                               .lower = {0, 0},
                               .objective = [](const Jets& x) { return -1 * x[0] - x[1]; },
                               .linear = {{{1, -1}, 0, 0}}});
  EXPECT_EQ(answer.status, CORDON_UNBOUNDED) << answer.why();
}

TEST_P(EitherMethod, TakesRepeatedRowsAndFixedVariables) {
  const Answer answer =
      solve({.start = {2, 0, 1},
             .lower = {-kInfinity, -kInfinity, 3},
             .upper = {kInfinity, kInfinity, 3},
             .objective = squared_length,
             .linear = {{{1, 1, 0}, 1, 1}, {{1, 1, 0}, 1, 1}, {{1, 0, 1}, -kInfinity, kInfinity}}});
  ASSERT_EQ(answer.status, CORDON_CONVERGED) << answer.why();
  EXPECT_NEAR(answer.x[0], 0.5, 1e-7);
  const Vector multipliers = answer.array("linear_multipliers");
  EXPECT_NEAR(multipliers[0] + multipliers[1], -1, 1e-6);
  EXPECT_NEAR(answer.array("bound_multipliers")[2], -6, 1e-6);
}

TEST(Interior, LeavesAStartWhereTheJacobianVanishes) {
  const WrittenProblem problem{
      .start = {0, 0},
      .objective = squared_length,
      .constraints = {zero([](const Jets& x) { return square(x[0]) - square(x[1]) - 1; })},
      .minima = {1}};
  for (const Given given : {Given::nothing, Given::hessian})
    expect_solved(problem, problem.solve(given, {{"method", "interior"}}));
}

TEST(Interior, StartsOnABoundWhereTheSlopeIsInfinite) {
  Client client(2);
  client.objective([](View x) { return -std::sqrt(x[0]) - std::sqrt(x[1]); })
      .gradient([](View x, Span g) {
        std::ranges::transform(x, g.begin(), [](double t) { return -0.5 / std::sqrt(t); });
      })
      .bounds({0, 0}, {kInfinity, kInfinity})
      .linear_constraints({-kInfinity}, {2}, {1, 1});
  const Answer answer = client.solve({0, 0}, {{"method", "interior"}});
  ASSERT_EQ(answer.status, CORDON_CONVERGED) << answer.why();
  EXPECT_NEAR(answer.x[0], 1, 1e-6);
}

TEST_P(EitherMethod, FindsAFeasiblePointWithoutAnObjective) {
  const WrittenProblem problem{.start = {3, -4, 1},
                               .lower = {0, -kInfinity, -kInfinity},
                               .linear = {{{1, 1, 1}, 1, kInfinity}},
                               .constraints = {zero([](const Jets& x) { return squared_length(x) - 1; })}};
  for (const Given given : {Given::gradient, Given::hessian}) {
    const Answer answer = solve(problem, given);
    EXPECT_EQ(answer.status, CORDON_CONVERGED) << answer.why();
    EXPECT_LE(problem.violation(answer.x), 1e-8);
  }
}

TEST(Interior, AConstantObjectiveCostsNoMoreStepsThanNone) {
  WrittenProblem problem{.start = {3, -4, 1},
                         .lower = {0, -kInfinity, -kInfinity},
                         .constraints = {{squared_length, -kInfinity, 1}}};
  const Answer without = problem.solve(Given::hessian, {{"method", "interior"}});
  problem.objective = [](const Jets& x) { return 0 * x[0] + 7; };
  const Answer with = problem.solve(Given::hessian, {{"method", "interior"}});
  EXPECT_EQ(with.status, CORDON_CONVERGED) << with.why();
  EXPECT_EQ(with.count("iterations"), without.count("iterations"));
}

TEST_P(EitherMethod, FitsResidualsUnderAConstraint) {
  for (const Given given : {Given::nothing, Given::gradient, Given::hessian}) {
    for (const char* loss : {"squares", "soft_l1"}) {
      Client client(2);
      pose_residuals(
          client, 2,
          [](const Jets& x) {
            return Jets{x[0] - 3, x[1] - 3};
          },
          given)
          .loss(loss);
      pose_constraints(
          client, nullptr, {-kInfinity}, {2}, [](const Jets& x) { return Jets{squared_length(x)}; }, given);
      const Answer answer = client.solve({0.3, -2}, settings());
      EXPECT_EQ(answer.status, CORDON_CONVERGED) << answer.why();
      EXPECT_NEAR(answer.x[0], 1, 1e-6);
      EXPECT_NEAR(answer.x[1], 1, 1e-6);
    }
  }
}

// The point of the unit sphere that is nearest to (1, 2, ..., n) / n, which is that vector normalized.
class NearestOnSphere {
 public:
  explicit NearestOnSphere(Index n) : client(n), target_(n) {
    std::iota(target_.begin(), target_.end(), 1);
    scale(target_, 1.0 / n);
    client.objective([this](View x) { return dot(x, x) / 2 - dot(x, target_); })
        .gradient([this](View x, Span g) { combine(g, 1, x, -1, target_); })
        .constraints({0.5}, {0.5}, [](View x, Span c) { c[0] = dot(x, x) / 2; });
  }

  void expect_solved_by(const std::string& method) {
    const Answer answer = client.solve(Vector(target_.size(), 0.1));
    ASSERT_EQ(answer.status, CORDON_CONVERGED) << answer.why();
    EXPECT_EQ(answer.text("method"), method);
    EXPECT_NEAR(dot(answer.x, target_), norm(target_), 1e-6);
    EXPECT_NEAR(answer.array("constraint_multipliers")[0], norm(target_) - 1, 1e-5);
  }

  Client client;

 private:
  Vector target_;
};

TEST(Interior, IsChosenAtSizeAndTakesADenseRowWithLimitedMemory) {
  NearestOnSphere problem(3000);
  problem.client.constraint_jacobian([](View x, Span values) { copy(x, values); });
  problem.expect_solved_by("interior");
}

TEST(NiuYuan, IsChosenWhenThereAreOnlyProducts) {
  NearestOnSphere problem(3000);
  const auto jacobian = [](Index n, const double* x, Index, int transposed, const double* v, double* out,
                           void*) {
    transposed != 0 ? assign_scaled(Span(out, n), v[0], View(x, n))
                    : fill(Span(out, 1), dot(View(x, n), View(v, n)));
    return CORDON_OK;
  };
  must(cordon_problem_set_constraint_jacobian_product(problem.client.handle(), jacobian, nullptr));
  problem.expect_solved_by("niu_yuan");

  const auto hessian = [](Index n, const double*, double weight, Index, const double* y, const double* v,
                          double* out, void*) {
    assign_scaled(Span(out, n), weight + y[0], View(v, n));
    return CORDON_OK;
  };
  must(cordon_problem_set_lagrangian_hessian_product(problem.client.handle(), hessian, nullptr));
  problem.expect_solved_by("niu_yuan");
}

TEST_P(EitherMethod, StepsBackFromPointsWithoutAValue) {
  for (Index period = 5; period < 12; period += 2) {
    Client client(4);
    client.code_of_call = [=](Index call) {
      return call > 8 && call < 60 && call % period == 0 ? CORDON_UNDEFINED : CORDON_OK;
    };
    expect_solved(hs43(), hs43().pose(client, Given::hessian).solve(hs43().start, settings()));
  }
}

}  // namespace
}  // namespace cordon::test
