#include "blocks/scenes.hpp"
#include "structured/heat_control.hpp"

namespace {

TEST(TrustFunnel, ControlsAPdeFromFewerProductsThanTheAugmentedLagrangian) {
  const cordon::Problem problem = cordon::bench::heat_control(8);
  const cordon::Result funnel = problem.solve(cordon::Vector(problem.size()), {{"method", "trust_funnel"}});
  const cordon::Result penalty = problem.solve(cordon::Vector(problem.size()), {{"method", "niu_yuan"}});
  ASSERT_TRUE(funnel.converged() && penalty.converged());
  scenes::expect_near(funnel.x(), penalty.x(), 1e-4);
  EXPECT_EQ(funnel.integer("jacobian_evaluations"), 0);
  EXPECT_LT(funnel.integer("products"), penalty.integer("products"));
}

// On Powell's circle each Newton step raises both the cost and the violation, so any penalty would refuse it.
TEST(TrustFunnel, TakesWholeStepsAlongACurvedConstraint) {
  const auto both = [](cordon::Index) { return cordon::runs<2>(0); };
  cordon::Problem problem(2);
  problem.add_objective("cost", 1, both, [](auto x) { return 2 * (x[0] * x[0] + x[1] * x[1] - 1) - x[0]; })
      .add_constraints("circle", 1, both, [](auto x) { return x[0] * x[0] + x[1] * x[1] - 1; })
      .set_multipliers("constraint_multipliers", {-1.5});
  const cordon::Result result = problem.solve({std::cos(0.3), std::sin(0.3)}, {{"method", "trust_funnel"}});
  EXPECT_TRUE(result.converged());
  EXPECT_LE(result.integer("iterations"), 6);
}

double bowl(cordon::View x) {
  double sum = 0;
  for (std::size_t j = 0; j < x.size(); ++j) sum += static_cast<double>(1 + j % 5) * (x[j] - 1) * (x[j] - 1);
  return sum;
}

TEST(RandomSubspace, GainsBeforeDifferencesHaveOneGradientAndFollowsItsSeed) {
  const cordon::Vector start(300);
  const auto with_seed = [&](int seed) {
    return cordon::minimize(bowl, start,
                            {{"method", "random_subspace"}, {"seed", seed}, {"max_evaluations", 300}});
  };
  EXPECT_LT(with_seed(1).objective(),
            0.8 * cordon::minimize(bowl, start, {{"max_evaluations", 300}}).objective());
  EXPECT_EQ(with_seed(1).x(), with_seed(1).x());
  EXPECT_NE(with_seed(1).x(), with_seed(2).x());
}

TEST(RandomSubspace, ReachesTheAnswerOnItsOwnFromBoundsAndOntoThem) {
  cordon::Vector upper(20, 2);
  std::fill_n(upper.begin(), 5, 0.5);
  cordon::Problem problem(20);
  problem.set_objective(bowl).set_bounds(cordon::Vector(20), upper);
  const cordon::Result result =
      problem.solve(cordon::Vector(20), {{"method", "random_subspace"}, {"hand_over", false}});
  EXPECT_EQ(result.text("stages"), "random_subspace, from the start");
  for (double& limit : upper) limit = std::min(1.0, limit);
  scenes::expect_near(result.x(), upper, 1e-5);
}

}  // namespace
