// Fits whose errors are easily reported wrongly.
#include "hard_cases/cases.hpp"

namespace cordon::test {
namespace {

TEST(Statistics, DifferenceStepsShrinkWithTheirParameter) {
  const Curve hill = [](const Jets& p, double t) { return p[3] + (p[0] - p[3]) / (1 + pow(t / p[2], p[1])); };
  Vector doses = even_points(std::log(4e-8), std::log(1.4e-6), 8);
  for (double& dose : doses) dose = std::exp(dose);
  const Vector truth{0.1, 1.5, 5.5e-7, 2.9};
  for (unsigned seed = 0; seed < 8; ++seed) {
    const VectorFormula r = noisy_misfits(hill, truth, doses, seed, 0.04);
    const Answer exact = fit(r, Given::gradient, truth);
    Client client(4);
    client.bounds({-kInfinity, 0, 0, -kInfinity}, Vector(4, kInfinity));
    const Answer answer = pose_residuals(client, 8, r, Given::nothing).solve(Vector(4, 1));
    EXPECT_TRUE(converged_at(answer, exact.x, 1e-4)) << seed;
    for (Index j = 0; j < 4; ++j)
      EXPECT_NEAR(answer.array("standard_errors")[j] / exact.array("standard_errors")[j], 1, 1e-2) << seed;
  }
}

TEST(Statistics, ParametersThatHaveNoEffectAreNamed) {
  const Curve peak = [](const Jets& p, double t) { return p[0] * exp(-square((t - p[1]) / p[2]) / 2); };
  const VectorFormula r = noisy_misfits(peak, {0.43, 12.33, 0.19}, even_points(0, 20.8, 105), 0, 0);
  for (const Given given : kFirstOrNone) {
    const Answer answer = fit(r, given, {1, 1, 1});
    if (answer.real("objective") < 1e-12) continue;
    EXPECT_TRUE(mentions(answer, "no effect")) << answer.why();
    EXPECT_EQ(answer.array("without_effect")[1], 1);
  }
}

}  // namespace
}  // namespace cordon::test
