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

}  // namespace
}  // namespace cordon::test
