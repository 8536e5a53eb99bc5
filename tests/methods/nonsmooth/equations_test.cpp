#include "support/formulas.hpp"

namespace cordon::test {
namespace {

// min(x, F(x)) for Josephy's complementarity problem, whose solution is (sqrt(6) / 2, 0, 0, 1 / 2).
Jets josephy(const Jets& x) {
  const Jet shared = 3 * square(x[0]) + x[0] * x[1] + 2 * square(x[1]);
  Jets f{shared + x[0] * x[1] + x[2] + 3 * x[3] - 6,
         2 * square(x[0]) + x[0] + square(x[1]) + 3 * x[2] + 2 * x[3] - 2, shared + 2 * x[2] + 3 * x[3] - 1,
         square(x[0]) + 3 * square(x[1]) + 2 * x[2] + 3 * x[3] - 3};
  for (std::size_t j = 0; j < f.size(); ++j) {
    if (x[j].value < f[j].value) f[j] = x[j];
  }
  return f;
}

TEST(NonsmoothEquations, BothNewtonMethodsSolveAComplementarityProblem) {
  for (const char* method : {"nonsmooth_newton", "smoothing_newton"}) {
    Client client(4);
    pose_residuals(client, 4, josephy, Given::gradient).loss("l1");
    const Answer answer = client.solve({1, 0.2, 0.2, 1}, {{"method", method}, {"root", "true"}});
    EXPECT_EQ(answer.status, CORDON_CONVERGED) << method << ": " << answer.why();
    EXPECT_NEAR(answer.x[0], std::sqrt(1.5), 1e-7) << method;
    EXPECT_NEAR(answer.x[3], 0.5, 1e-7) << method;
  }
}

TEST(NonsmoothNewton, TakesNewtonsStepsAcrossAKink) {
  const auto f = [](const Jet& x) { return 2 * x + abs(x) + square(x) / 10 + 1; };
  Client client(1);
  pose_residuals(
      client, 1, [&](const Jets& x) { return Jets{f(x[0])}; }, Given::gradient);
  const std::vector<Vector> path = client.path({2}, {{"method", "nonsmooth_newton"}});
  ASSERT_GT(path.size(), 3);
  for (std::size_t k = 1; k < path.size(); ++k) {
    const Jet before = f(Jet::variables(path[k - 1], 1)[0]);
    EXPECT_NEAR(path[k][0], path[k - 1][0] - before.value / before.slope(0), 1e-12);
  }
  EXPECT_NEAR(f(path.back()[0]).value, 0, 1e-8);
}

Answer shrink_by_smoothing(const char* loss, double scale, const Settings& settings) {
  Client client(3);
  pose_objective(
      client, [](const Jets& x) { return (square(x[0] - 4.25) + square(x[1] + 0.3) + square(x[2] - 9)) / 2; },
      Given::hessian);
  pose_residuals(
      client, 3, [](const Jets& x) { return x; }, Given::hessian)
      .loss(loss, scale);
  return client.bounds({-9, -9, -9}, {9, 9, 2}).solve({1, 1, 1}, settings);
}

TEST(SmoothingNewton, ReachesTheKinkOfALasso) {
  const Answer answer = shrink_by_smoothing("l1", 1, {{"method", "smoothing_newton"}});
  ASSERT_EQ(answer.status, CORDON_CONVERGED) << answer.why();
  EXPECT_NEAR(answer.x[0], 3.25, 1e-7);
  EXPECT_NEAR(answer.x[1], 0, 1e-7);
  EXPECT_EQ(answer.x[2], 2);
  EXPECT_NEAR(answer.array("residual_multipliers")[1], -0.3, 1e-7);
}

// At 4 the slope of the square root is 1/4.
TEST(SmoothingNewton, IsChosenForTheNonconvexLoss) {
  const Answer answer = shrink_by_smoothing("bridge", 0.5, {});
  ASSERT_EQ(answer.status, CORDON_CONVERGED) << answer.why();
  EXPECT_EQ(answer.text("method"), "smoothing_newton");
  EXPECT_NEAR(answer.x[0], 4, 1e-7);
  EXPECT_NEAR(answer.x[1], 0, 1e-8);
  EXPECT_ERROR(shrink_by_smoothing("bridge", 0.5, {{"method", "composite"}}).status, CORDON_ERROR_UNSUPPORTED,
               "convex");
}

}  // namespace
}  // namespace cordon::test
