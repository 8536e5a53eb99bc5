#include "expectations.hpp"

namespace cordon::test {
namespace {

TEST(NamedMethods, EachSolvesTheProblemsThatItTakes) {
  const std::vector general{hs14(), hs22(), hs43(), hs63(), hs73(), hs83()};
  WrittenProblem without_bounds = hs63();
  without_bounds.lower.clear();
  without_bounds.start = {3, 1, 3};
  const std::vector equalities{without_bounds, maratos(0.5), on_the_circle({2, 3})};
  const std::map<std::string, std::vector<WrittenProblem>> cases{{"sl1qp", general},
                                                                 {"linf_penalty", general},
                                                                 {"relaxed_sqp", general},
                                                                 {"linearly_constrained", {hs35(), hs86()}},
                                                                 {"null_space", equalities},
                                                                 {"powell_yuan", equalities},
                                                                 {"subspace_powell_yuan", equalities}};
  for (const auto& [method, problems] : cases) {
    SCOPED_TRACE(method);
    for (const WrittenProblem& problem : problems) {
      for (const Given given : {Given::gradient, Given::hessian})
        expect_minimum(problem, problem.solve(given, {{"method", method}}));
    }
  }
}

TEST(NamedMethods, EachReportsAnInfeasibleProblem) {
  const WrittenProblem problem{.start = {1, 2},
                               .objective = separable(0, {1, 1}, {0, 0}),
                               .constraints = {zero(separable(1, {0, 0}, {1, 1}))}};
  for (const char* method : {"sl1qp", "linf_penalty", "relaxed_sqp", "null_space", "powell_yuan"}) {
    const Answer answer = problem.solve(Given::hessian, {{"method", method}});
    EXPECT_EQ(answer.status, CORDON_INFEASIBLE) << method << ": " << answer.why();
    EXPECT_LT(norm(answer.x), 1e-3) << method;
  }
}

TEST(NamedMethods, RefuseWhatTheyCannotTake) {
  EXPECT_ERROR(hs22().solve(Given::gradient, {{"method", "null_space"}}).status, CORDON_ERROR_UNSUPPORTED,
               "inequalities");
  EXPECT_ERROR(hs22().solve(Given::gradient, {{"method", "sqp"}, {"curvature", "psb"}}).status,
               CORDON_ERROR_UNSUPPORTED, "bfgs");
}

std::vector<Vector> path_of(const WrittenProblem& problem, const Settings& settings) {
  Client client(std::ssize(problem.start));
  return problem.pose(client, Given::hessian).path(problem.start, settings);
}

double cost_at(const WrittenProblem& problem, const Vector& x) {
  return problem.objective(Jet::variables(x, 0)).value;
}

TEST(LinearlyConstrained, EveryIterateIsFeasibleAndLowersTheCost) {
  const WrittenProblem problem = hs112();
  const std::vector<Vector> path = path_of(problem, {{"method", "linearly_constrained"}});
  ASSERT_GT(path.size(), 5U);
  for (std::size_t k = 1; k < path.size(); ++k) {
    EXPECT_LT(problem.violation(path[k]), 1e-13);
    EXPECT_LE(cost_at(problem, path[k]), cost_at(problem, path[k - 1]) + 1e-12);
  }
  EXPECT_LT(problem.cost_error(path.back()), 1e-8);
}

// Rows that are linear, but not declared so, and far beyond the first radius.
WrittenProblem distant_rows() {
  return {.start = {0, 0, 0},
          .objective = separable(0, {0, 0, -1}, {0, 0, 0.01}),
          .constraints = {zero(separable(-30, {1, 0, 0}, {0, 0, 0})),
                          zero(separable(-40, {0, 1, 0}, {0, 0, 0}))}};
}

Vector first_step(const WrittenProblem& problem, const char* method) {
  return path_of(problem, {{"method", method}, {"initial_radius", "1"}}).at(1);
}

void expect_step(const Vector& step, const Vector& expected) {
  for (std::size_t j = 0; j < step.size(); ++j) EXPECT_NEAR(step[j], expected[j], 1e-9) << j;
}

TEST(RelaxedSqp, RemovesTheSameShareOfEveryViolationWithinHalfTheBox) {
  expect_step(first_step(distant_rows(), "relaxed_sqp"), {0.375, 0.5, 1});
}

TEST(NullSpace, SplitsTheBallBetweenANormalAndATangentialStep) {
  expect_step(first_step(distant_rows(), "null_space"), {0.3, 0.4, std::sqrt(0.75)});
}

TEST(PowellYuan, FirstStepLiesOnBothBalls) {
  for (const char* method : {"powell_yuan", "subspace_powell_yuan"}) {
    const Vector step = first_step(distant_rows(), method);
    EXPECT_NEAR(norm(step), 1, 1e-8) << method;
    EXPECT_NEAR(std::hypot(30 - step[0], 40 - step[1]), 50 - 0.8, 1e-7) << method;
  }
}

TEST(ExactPenalties, TheSumReducesEveryViolationAndTheMaximumOnlyTheLargest) {
  WrittenProblem problem = distant_rows();
  problem.objective = separable(0, {0.01, 0, -1}, {0, 0, 0});
  expect_step(first_step(problem, "sl1qp"), {1, 1, 1});
  expect_step(first_step(problem, "linf_penalty"), {-1, 1, 1});
}

TEST(ExactPenalties, ThePenaltyRisesPastALargeMultiplier) {
  WrittenProblem problem = on_the_circle({0.5, 0.5});
  problem.objective = [](const Jets& x) { return 1e5 * x[0]; };
  problem.minima = {-1e5};
  for (const char* method : {"sl1qp", "linf_penalty"})
    expect_minimum(problem, problem.solve(Given::hessian, {{"method", method}}));
}

Index rejections_on_maratos(const Settings& settings) {
  const WrittenProblem problem = maratos(0.1);
  Client client(2);
  Index rejections = 0;
  problem.pose(client, Given::hessian).monitor = [&](const cordon_result* so_far) {
    rejections += real_of(so_far, "iterations") > 0 && real_of(so_far, "accepted") == 0;
    return CORDON_OK;
  };
  expect_minimum(problem, client.solve(problem.start, settings));
  return rejections;
}

TEST(MaratosEffect, RejectsGoodStepsUnlessThereIsAGuardOrASmoothMerit) {
  for (const char* method : {"sl1qp", "linf_penalty", "relaxed_sqp", "null_space"}) {
    EXPECT_GT(rejections_on_maratos({{"method", method}, {"maratos_guard", "none"}}), 0) << method;
    EXPECT_EQ(rejections_on_maratos({{"method", method}, {"maratos_guard", "correction"}}), 0) << method;
    EXPECT_EQ(rejections_on_maratos({{"method", method}, {"maratos_guard", "watchdog"}}), 0) << method;
  }
  EXPECT_EQ(rejections_on_maratos({{"method", "powell_yuan"}}), 0);
}

TEST(Watchdog, GoesBackWhenStepsOnCreditDoNotPay) {
  // Newton's method on this cost moves ever farther from the minimizer.
  const WrittenProblem problem{.start = {1.1, 0},
                               .objective = [](const Jets& x) { return sqrt(1 + square(x[0])); },
                               .linear = {{{0, 1}, 0, 0}},
                               .minima = {1}};
  const std::vector<Vector> path =
      path_of(problem, {{"method", "sl1qp"}, {"maratos_guard", "watchdog"}, {"initial_radius", "1e6"}});
  EXPECT_GT(cost_at(problem, path.at(1)), cost_at(problem, path[0]));
  EXPECT_GE(std::ranges::count(path, problem.start), 2);
  EXPECT_LT(problem.cost_error(path.back()), 1e-12);
}

}  // namespace
}  // namespace cordon::test
