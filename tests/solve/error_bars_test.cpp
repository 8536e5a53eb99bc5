// Covariances and profile intervals, beside those of likelihoods that can be worked out by hand.
#include "support/formulas.hpp"
#include "support/handle.hpp"

namespace cordon::test {
namespace {

// Minus the log-likelihood of a normal sample, in its mean and deviation.
ScalarFormula normal_sample(double count, double mean, double deviation) {
  return [=](const Jets& x) {
    return count * (log(x[1]) + (square(deviation) + square(x[0] - mean)) / (2 * square(x[1])));
  };
}

TEST(ErrorBars, OfANormalSampleInAnyUnitsAndFromAnyDerivatives) {
  constexpr double kCount = 10;
  for (const Given given : {Given::hessian, Given::products, Given::gradient, Given::nothing}) {
    for (const auto& [mean, deviation] : {std::pair{0.0, 1.0}, {6563.0, 0.3}, {3e-9, 1e-9}, {2e7, 1e6}}) {
      SCOPED_TRACE(testing::Message() << "mean " << mean << ", derivatives " << static_cast<int>(given));
      Client client(2);
      Handle handle(pose_objective(client, normal_sample(kCount, mean, deviation), given));
      ASSERT_EQ(handle.solve({mean + deviation / 2, 2 * deviation}).status, CORDON_CONVERGED);
      const Vector errors = handle.covariance().array("standard_errors");
      EXPECT_NEAR(errors[0] / deviation, std::sqrt(1 / kCount), 1e-4);
      EXPECT_NEAR(errors[1] / deviation, std::sqrt(0.5 / kCount), 1e-4);

      const Answer of_mean = handle.profile(0);
      EXPECT_EQ(of_mean.status, CORDON_CONVERGED) << of_mean.why();
      EXPECT_NEAR((of_mean.real("upper") - mean) / deviation, std::sqrt(std::expm1(1 / kCount)), 1e-5);
      EXPECT_LE(of_mean.count("solves"), 10);
      const Answer of_deviation = handle.profile(1, 2);
      for (const char* side : {"lower", "upper"}) {
        const double ratio = of_deviation.real(side) / deviation;
        EXPECT_NEAR(kCount * (std::log(ratio) + (1 / square(ratio) - 1) / 2), 2, 1e-4);
      }
    }
  }
}

TEST(ErrorBars, ThoseOfALinearFitAreItsStandardErrors) {
  Client client(2);
  pose_residuals(
      client, 3,
      [](const Jets& x) {
        return Jets{x[0] - 1, x[0] + x[1] - 3, x[0] + 2 * x[1] - 4};
      },
      Given::gradient);
  must(cordon_problem_set_residual_weights(client.handle(), Vector{1, 2, 5}.data()));
  Handle handle(client);
  const Answer fit = handle.solve({0, 0});
  const Vector covariance = handle.covariance().array("covariance");
  for (int k = 0; k < 4; ++k) EXPECT_NEAR(covariance[k], fit.array("unscaled_covariance")[k], 1e-9);
  EXPECT_NEAR(handle.profile(1, fit.real("residual_variance") / 2).real("upper") - fit.x[1],
              fit.array("standard_errors")[1], 1e-6);
}

void expect_ends(const Answer& interval, const char* lower_end, double lower, const char* upper_end,
                 double upper) {
  EXPECT_EQ(interval.status, CORDON_CONVERGED) << interval.why();
  EXPECT_EQ(interval.text("lower_end"), lower_end);
  EXPECT_EQ(interval.text("upper_end"), upper_end);
  EXPECT_NEAR(std::atan(interval.real("lower")), std::atan(lower), 1e-5);
  EXPECT_NEAR(std::atan(interval.real("upper")), std::atan(upper), 1e-5);
}

Jet round_bowl(const Jets& x) { return (square(x[0]) + square(x[1])) / 2; }

TEST(ErrorBars, AnIntervalSaysWhatEndsIt) {
  Client bounded(2);
  Handle at_bound(pose_objective(bounded, round_bowl, Given::gradient).bounds({-0.5, 1}, {9, 9}));
  at_bound.solve({1, 1});
  expect_ends(at_bound.profile(0), "bound", -0.5, "crossing", 1);
  expect_ends(at_bound.profile(1), "bound", 1, "crossing", std::sqrt(2));

  Client fenced(2);
  pose_objective(fenced, round_bowl, Given::gradient);
  pose_constraints(
      fenced, round_bowl, {-kInfinity}, {1},
      [](const Jets& x) { return Jets{square(x[0] - 0.5) + square(x[1])}; }, Given::gradient);
  Handle at_fence(fenced);
  at_fence.solve({1, 1});
  expect_ends(at_fence.profile(0), "constraint", -0.5, "crossing", 1);

  Client level(2);
  Handle open(pose_objective(
      level, [](const Jets& x) { return square(1 - exp(-x[0])) / 4 + square(x[1] - 1); }, Given::gradient));
  open.solve({0.1, 0});
  expect_ends(open.profile(0), "crossing", -std::log(1 + std::sqrt(2)), "none", kInfinity);

  Client cliff(1);
  Handle at_cliff(cliff.objective([](View x) { return x[0] < 0.25 ? square(x[0]) / 2 : kNaN; }));
  at_cliff.solve({-1});
  expect_ends(at_cliff.profile(0), "crossing", -1, "undefined", 0.25);
}

TEST(ErrorBars, AProfileFollowsAConstraintAndNeedsNoHessian) {
  Client client(3);
  pose_objective(client, round_bowl, Given::nothing).linear_constraints({0}, {0}, {2, -1, 0});
  Handle handle(client);
  handle.solve({1, 1, 1});
  EXPECT_EQ(handle.covariance().status, CORDON_ERROR_INDEFINITE);
  expect_ends(handle.profile(0), "crossing", -std::sqrt(0.2), "crossing", std::sqrt(0.2));
  expect_ends(handle.profile(2), "none", -kInfinity, "none", kInfinity);
  EXPECT_ERROR(handle.profile(0, 0).status, CORDON_ERROR_ARGUMENT, "rise = 0");
}

TEST(ErrorBars, ALowerMinimumIsReported) {
  Client client(1);
  Handle handle(pose_objective(
      client, [](const Jets& x) { return square(square(x[0]) - 1) / 8 + x[0] / 10; }, Given::hessian));
  ASSERT_GT(handle.solve({0.9}).x[0], 0);
  const Answer interval = handle.profile(0);
  EXPECT_EQ(interval.status, CORDON_STALLED);
  EXPECT_EQ(interval.text("lower_end"), "lower_cost");
  EXPECT_LT(interval.array("lower_x")[0], 0);
}

}  // namespace
}  // namespace cordon::test
