#include "blocks/scenes.hpp"
#include "structured/lasso.hpp"

namespace {

using cordon::Fault, cordon::Index, cordon::Problem, cordon::Result, cordon::Span, cordon::Vector,
    cordon::View;
using scenes::expect_fault, scenes::expect_near;

// |x - centre|^2 / 2, whose minimizer with a term is the proximal map of the centre.
Problem distance_from(const Vector& centre, double unit = 1) {
  Problem problem(std::ssize(centre));
  problem.add_objective(
      "distance", problem.size(), [](Index j) { return j; },
      [=](auto x, Index j) { return unit * pow(x[0] - centre[j], 2) / 2; });
  return problem;
}

TEST(MoreauYosida, ALassoFromProductsMeetsItsOptimalityConditionsWithExactZeros) {
  const cordon::bench::Lasso lasso(2000);
  const Result result = lasso.from_products().solve(Vector(2000, 1));
  ASSERT_TRUE(result.converged()) << result.text("reason");
  EXPECT_EQ(result.text("method"), "moreau_yosida");
  const Vector x = result.x();
  Vector slopes(x.size());
  double cost = lasso.misfit(x, slopes);
  for (std::size_t j = 0; j < x.size(); ++j) {
    cost += lasso.weight * std::abs(x[j]);
    ASSERT_NEAR(slopes[j], x[j] == 0 ? 0 : -std::copysign(lasso.weight, x[j]),
                x[j] == 0 ? lasso.weight : 1e-7);
  }
  EXPECT_NEAR(result.objective(), cost, 1e-10);
  EXPECT_GT(std::ranges::count(x, 0), 1900);
}

TEST(MoreauYosida, AgreesWithTheCompositeMethod) {
  const cordon::bench::Lasso lasso(100);
  expect_near(lasso.from_products().solve(Vector(100)).x(), lasso.as_composite().solve(Vector(100)).x(),
              1e-6);
}

TEST(MoreauYosida, ShrinksWholeSetsInAnyUnitsOfTheCost) {
  for (const double unit : {1e-9, 1.0, 1e9}) {
    const Result result = distance_from({3, 0.5, 4, -0.5, 2}, unit)
                              .set_regularizer({unit, unit, unit, unit, 0}, {7, -1, 7, -1, 0})
                              .solve(Vector(5, 1));
    EXPECT_TRUE(result.converged()) << result.text("reason");
    expect_near(result.x(), {2.4, 0, 3.2, 0, 2}, 1e-7);
    EXPECT_EQ(result.x()[1], 0);
  }
}

TEST(MoreauYosida, TheL1NormCombinesWithBounds) {
  const Result result = distance_from({3, -3, 0.5, 0.5})
                            .set_regularizer(Vector(4, 1))
                            .set_bounds({0, 0, 0, 0.25}, {1, 1, 1, 1})
                            .solve(Vector(4, 0.7));
  EXPECT_TRUE(result.converged()) << result.text("reason");
  EXPECT_EQ(result.x(), (Vector{1, 0, 0, 0.25}));
  EXPECT_NEAR(result.array("bound_multipliers")[3], -0.75, 1e-12);
}

TEST(MoreauYosida, TheMinimizerOfTheSmoothPartIsNoAnswerButZeroMayBe) {
  expect_near(distance_from({3}).set_regularizer({1}).solve({3}).x(), {2}, 1e-9);
  const Result at_zero = distance_from({0.5}).set_regularizer({1}).solve({0});
  EXPECT_TRUE(at_zero.converged());
  EXPECT_EQ(at_zero.x(), Vector{0});
}

// The term is the indicator of the unit disc, and the answer that of a constraint.
TEST(MoreauYosida, TakesAMapOfTheUsersWithANonconvexCost) {
  const auto valley = [] {
    Problem problem(2);
    problem.add_objective(
        "valley", 1, [](Index) { return cordon::runs<2>(0); },
        [](auto x) { return 100 * pow(x[1] - x[0] * x[0], 2) + pow(1 - x[0], 2); });
    return problem;
  };
  const auto project = [](View x, double, Span z) {
    for (const int j : {0, 1}) z[j] = x[j] / std::max(1.0, std::hypot(x[0], x[1]));
  };
  const Result result =
      valley()
          .set_proximal_term([](View x) { return std::hypot(x[0], x[1]) <= 1 + 1e-12 ? 0 : NAN; }, project)
          .solve({-0.5, 0.5});
  EXPECT_TRUE(result.converged()) << result.text("reason");
  const auto squares = [](View x, Span c) { c[0] = x[0] * x[0] + x[1] * x[1]; };
  expect_near(result.x(), valley().set_constraints(1, {}, {1}, squares).solve({0.5, 0.5}).x(), 1e-6);
}

TEST(MoreauYosida, BadInputIsRefusedWithItsCause) {
  Problem problem = distance_from({3, 4});
  expect_fault([&] { problem.set_regularizer({1, -1}); }, Fault::argument, "weights[1] = -1 is negative");
  expect_fault([&] { problem.set_regularizer({1, NAN}); }, Fault::argument, "weights[1]");
  expect_fault([&] { problem.set_regularizer({1, 2}, {5, 5}); }, Fault::argument, "in the set 5");
  expect_fault([&] { problem.set_proximal_term([](View) { return 0.0; }, nullptr); }, Fault::argument,
               "map is null");
  expect_near(problem.solve({0, 0}).x(), {3, 4}, 1e-9);

  problem.set_regularizer({1, 1}, {0, 0});
  expect_fault(
      [&] {
        (void)problem.solve({0, 0}, {{"method", "trust_region"}});
      },
      Fault::unsupported, "cannot take a proximal term");
  problem.set_bounds({0, 0}, {});
  expect_fault([&] { (void)problem.solve({0, 0}, {}); }, Fault::unsupported, "bounds only with the l1 norm");

  problem.set_bounds({}, {}).set_proximal_term([](View) { return 0.0; },
                                               [](View, double, Span z) { z[0] = NAN; });
  EXPECT_FALSE(problem.solve({3, 4}).converged());
  problem.set_proximal_term([](View) { return 0.0; },
                            [](View, double, Span) { throw std::range_error("mine"); });
  EXPECT_THROW((void)problem.solve({0, 0}), std::range_error);
}

}  // namespace
