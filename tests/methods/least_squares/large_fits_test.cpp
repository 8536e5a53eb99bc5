#include "support/element_model.hpp"

namespace cordon::test {
namespace {

Answer fit(ElementModel& model, const Settings& settings = {}) {
  Client client(std::ssize(model.start));
  model.pose_as_fit(client);
  return client.solve(model.start, settings);
}

// Powell's residuals x + 1 and c x^2 + x - 1, on which Gauss-Newton converges to zero at the rate c.
TEST(LargeFit, SecantsMakeUpForLargeResiduals) {
  ElementModel model;
  for (Index j = 0; j < 150; ++j) {
    model.add_variable(0.1);
    model.add(model.add_row(), {j}, [](const Jets& x) { return x[0] + 1; });
    model.add(model.add_row(), {j},
              [c = j % 2 == 0 ? 0.9 : 0.5](const Jets& x) { return c * square(x[0]) + x[0] - 1; });
  }
  const Answer answer = fit(model);
  ASSERT_EQ(answer.status, CORDON_CONVERGED) << answer.why();
  EXPECT_LT(max_norm(answer.x), 1e-7);
  EXPECT_LT(4 * answer.count("iterations"), fit(model, {{"residual_curvature", "none"}}).count("iterations"));
}

// Two cameras, a unit apart, see points on a plane. Every tenth pair of rays diverges, so that its point is
// best at infinity, where it leaves two residuals of half the divergence.
TEST(LargeFit, ConvergesAlthoughSomePointsRecede) {
  constexpr double kDivergence = 2;
  constexpr double kFocalLength = 500;
  ElementModel model;
  for (Index point = 0; point < 110; ++point) {
    const double bearing = std::sin(point) * kFocalLength;
    const double disparity = point % 10 == 0 ? -kDivergence : 50;
    const Indices place{model.add_variable(8 * std::sin(point)), model.add_variable(8)};
    model.add(model.add_row(), place, [=](const Jets& p) { return kFocalLength * p[0] / p[1] - bearing; });
    model.add(model.add_row(), place,
              [=](const Jets& p) { return kFocalLength * (p[0] - 1) / p[1] - bearing + disparity; });
  }
  const Answer answer = fit(model);
  EXPECT_EQ(answer.status, CORDON_CONVERGED) << answer.why();
  EXPECT_NEAR(answer.real("objective"), 11 * square(kDivergence / 2), 1e-4);
  EXPECT_LT(answer.count("iterations"), 150);
}

// A beam under its own weight. The Jacobian's condition is 2e9, and so its square is beyond the doubles.
TEST(LargeFit, NormalEquationsDoNotLoseTheSoftModesOfAFineMesh) {
  constexpr Index kSize = 500;
  const double load = 24 * std::pow(kSize + 3, -4);
  ElementModel model;
  for (Index j = 0; j < kSize + 4; ++j) model.add_variable(0);
  for (const Index end : {Index{0}, Index{1}, kSize + 2, kSize + 3})
    model.add(model.add_row(), {end}, [](const Jets& u) { return u[0]; });
  for (Index j = 0; j < kSize; ++j) {
    model.add(model.add_row(), {j, j + 1, j + 2, j + 3, j + 4},
              [=](const Jets& u) { return u[0] - 4 * u[1] + 6 * u[2] - 4 * u[3] + u[4] - load; });
  }
  const Answer answer = fit(model, {{"max_iterations", "40"}});
  EXPECT_EQ(answer.status, CORDON_CONVERGED) << answer.why();
  EXPECT_NEAR(max_norm(answer.x), 1.0 / 16, 1e-3);  // of t^2 (1 - t)^2
}

}  // namespace
}  // namespace cordon::test
