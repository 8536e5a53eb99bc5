#include "blocks/scenes.hpp"

namespace {

template <std::size_t N, class Costs>
cordon::Problem with_costs(Costs costs) {
  cordon::Problem problem(N);
  problem.add_residuals(
      "costs", 1, [](cordon::Index) { return cordon::runs<N>(0); }, costs);
  return problem;
}

// The squared distances from (0, 0) and (2, 0). The segment between them is Pareto-optimal.
cordon::Problem two_towns(double second_unit) {
  cordon::Problem problem = with_costs<2>([=](auto x) {
    return std::array{x[0] * x[0] + x[1] * x[1], second_unit * (pow(x[0] - 2, 2) + x[1] * x[1])};
  });
  problem.set_loss("pareto");
  return problem;
}

TEST(MultiObjective, EachIterateDominatesTheLastAndTheEndIsCriticalInAnyUnits) {
  for (unsigned seed = 0; seed < 12; ++seed) {
    cordon::Vector last(2, INFINITY);
    cordon::Options options;
    options.set_monitor([&](const cordon::Findings& so_far) {
      const cordon::Vector costs = so_far.array("residuals");
      for (const int i : {0, 1}) EXPECT_LE(costs[i], last[i] * (1 + 1e-13));
      last = costs;
    });
    const cordon::Result result =
        two_towns(std::array{1.0, 1e-10, 1e10}[seed % 3]).solve(scenes::normal_numbers(2, seed, 3), options);
    EXPECT_TRUE(result.converged()) << seed << result.text("reason");
    EXPECT_NEAR(result.x()[1], 0, 1e-6) << seed;
    EXPECT_NEAR(result.x()[0], 1, 1 + 1e-6) << seed;
  }
}

TEST(MultiObjective, ACriticalStartStaysWhereItIs) {
  for (const double place : {0.0, 0.3, 2.0}) {
    const cordon::Result result = two_towns(5).solve({place, 0});
    EXPECT_TRUE(result.converged()) << result.text("reason");
    scenes::expect_near(result.x(), {place, 0}, 1e-9);
  }
}

// With the variables as the objectives, the front is the lower left quarter of the circle.
TEST(MultiObjective, KeepsToBoundsAndConstraints) {
  cordon::Problem problem = with_costs<2>([](auto x) { return x; });
  problem.set_loss("pareto")
      .set_bounds({-0.9, -2}, {})
      .add_constraints(
          "disc", 1, [](cordon::Index) { return cordon::runs<2>(0); },
          [](auto x) { return x[0] * x[0] + x[1] * x[1]; })
      .set_group_limits("disc", {}, {1});
  for (const cordon::Vector& start : {cordon::Vector{0.5, -0.6}, {0, 0}, {0.1, 0.3}}) {
    const cordon::Result result = problem.solve(start);
    EXPECT_TRUE(result.converged()) << result.text("reason");
    EXPECT_NEAR(std::hypot(result.x()[0], result.x()[1]), 1, 1e-7);
    for (const int j : {0, 1}) EXPECT_LE(result.x()[j], std::min(0.0, start[j]) + 1e-12);
  }
  EXPECT_TRUE(problem.solve({3, 3}).converged());
}

// The price is 100 less the total. Firm i pays 10 + i for each unit, but the last pays too much to sell any.
// With so many firms, plain best replies diverge.
TEST(Nash, FindsTheEquilibriumOfACournotMarketInAnyUnits) {
  constexpr int kFirms = 7;
  for (const double unit : {1.0, 1e-10}) {
    cordon::Problem market = with_costs<kFirms>([=](auto q) {
      const auto price = 100 - std::accumulate(q.begin() + 1, q.end(), q[0]);
      auto losses = q;
      for (int i = 0; i < kFirms; ++i)
        losses[i] *= (i == 0 ? unit : 1) * ((i + 1 < kFirms ? 10 + i : 60) - price);
      return losses;
    });
    const cordon::Result result = market.set_players(scenes::first(kFirms))
                                      .set_bounds(cordon::Vector(kFirms), {})
                                      .solve(cordon::Vector(kFirms, 1));
    ASSERT_TRUE(result.converged()) << result.text("reason");
    scenes::expect_near(result.x(), {15, 14, 13, 12, 11, 10, 0}, 1e-6);  // the price of 25, less each cost
  }
}

TEST(Nash, APrisonersDilemmaEndsAtTheEquilibriumThoughBothFaredBetterAtTheStart) {
  const cordon::Result result = with_costs<2>([](auto x) {
                                  return std::array{3 * x[1] - x[0], 3 * x[0] - x[1]};
                                })
                                    .set_players({0, 1})
                                    .set_bounds({0, 0}, {1, 1})
                                    .solve({0, 0});
  EXPECT_TRUE(result.converged());
  EXPECT_EQ(result.x(), (cordon::Vector{1, 1}));
}

TEST(Nash, APlayerMayHaveSeveralVariablesAndValuesAlone) {
  cordon::Problem game(3);
  game.set_residuals(2, [](cordon::View x, cordon::Span costs) {
    costs[0] = std::cosh(x[1] - x[0] / 2 - 1);
    costs[1] = std::pow(x[0] - x[1] / 2, 2) + 10 * std::pow(x[2] - x[0] * x[0], 2);
  });
  const cordon::Result result = game.set_players({1, 0, 1}).solve({0, 0, 0});
  EXPECT_TRUE(result.converged()) << result.text("reason");
  scenes::expect_near(result.x(), {2.0 / 3, 4.0 / 3, 4.0 / 9}, 1e-6);
}

// A saddle of the one cost, around which full replies would spiral outwards.
TEST(Nash, SolvesAZeroSumGame) {
  const cordon::Result result = with_costs<2>([](auto x) {
                                  const auto payoff = x[0] * x[0] - x[1] * x[1] + 4 * x[0] * x[1];
                                  return std::array{payoff, -payoff};
                                })
                                    .set_players({0, 1})
                                    .solve({1, 2});
  EXPECT_TRUE(result.converged()) << result.text("reason");
  scenes::expect_near(result.x(), {0, 0}, 1e-7);
}

// One chases and the other flees. Where they meet both slopes vanish, but the second is at its worst.
TEST(Nash, AGameWithoutAnEquilibriumStalls) {
  cordon::Problem chase = with_costs<2>([](auto x) {
    return std::array{pow(x[0] - x[1], 2), -pow(x[0] - x[1], 2)};
  });
  chase.set_players({0, 1}).set_bounds({0, 0}, {1, 1});
  for (const cordon::Vector& start : {cordon::Vector{0.5, 0.5}, {0.2, 0.7}, {1, 1}})
    EXPECT_EQ(chase.solve(start).status(), cordon::Status::stalled);
}

TEST(Nash, BadInputIsRefusedWithItsCause) {
  using cordon::Fault, scenes::expect_fault;
  cordon::Problem game(2);
  expect_fault([&] { game.set_players({0, 0}); }, Fault::argument, "none of the 0 residuals");
  game.set_residuals(2, [](cordon::View, cordon::Span) {});
  expect_fault([&] { game.set_players({0, -1}); }, Fault::argument, "players[1] = -1");
  game.set_players({0, 1}).set_linear_constraints(1, {0}, {1}, {1, 1});
  expect_fault(
      [&] {
        (void)game.solve({0, 0}, {{"method", "nash"}});
      },
      Fault::unsupported, "linear inequalities");
  game.set_residuals(1, [](cordon::View, cordon::Span) {});
  expect_fault([&] { (void)game.solve({0, 0}); }, Fault::argument, "players[1] = 1");
}

}  // namespace
