// Problems made of groups.
#include <atomic>
#include <thread>

#include "blocks/scenes.hpp"

namespace {

using namespace scenes;
using cordon::Blocks;
using cordon::Fault;
using cordon::Problem;
using cordon::Result;
using cordon::Terms;
using cordon::View;

constexpr auto link_energy = [](const auto& x) {
  return 100 * pow(x[1] - x[0] * x[0], 2) + pow(1 - x[0], 2);
};
constexpr auto neighbours = [](Index k) { return std::array{k, k + 1}; };

cordon::Indices chain_of(Index links) { return cordon::detail::tabulate(links, neighbours); }

// One value for each block, without derivatives.
template <std::size_t N>
cordon::GroupFunction plain(auto formula) {
  return [formula](const Blocks& blocks) {
    for (Index b = 0; b < blocks.count; ++b)
      blocks.values[b] = formula(blocks.x.subspan(N * b, N), blocks.first + b);
  };
}

TEST(Groups, AllDerivativesAgreeWithDifferencesWhenVariablesRepeatAndCallbacksJoinIn) {
  Problem problem(4);
  const auto table = [](Index k) { return std::array{k, (k + 1) % 3, k % 2 * k}; };
  const auto formula = [](auto x, Index k) {
    return std::array{x[0] * x[1] * x[2], sin(x[0] + k * x[2]) * x[1]};
  };
  problem.add_objective("f", 3, table, formula)
      .add_residuals<2>("r", 3, table, formula)
      .add_constraints("c", 2, table, formula);
  problem.add_to_constraints(
      "more", 3, table,
      [](Index k) {
        return std::array{k, 3 - k};
      },
      formula);
  problem.set_objective_and_gradient(
      [](View x, cordon::Span g) { return g[3] = x[0], g[0] = x[3], x[0] * x[3]; });
  problem.set_hessian([](View, cordon::Span h) { h[3] = h[12] = 1; });
  problem.set_residuals(1, [](View x, cordon::Span r) { r[0] = x[3] * x[3]; })
      .set_residual_jacobian([](View x, cordon::Span j) { j[3] = 2 * x[3]; })
      .set_residual_hessian(cordon::Pattern::coordinate({3}, {3}),
                            [](View, View w, cordon::Span h) { h[0] = 2 * w[0]; });
  const cordon::DerivativeReport report = problem.check_derivatives({0.3, -0.8, 1.1, 0.6});
  EXPECT_EQ(report.suspects, 0) << report.text;
  EXPECT_TRUE(report.text.starts_with("0 of 80 "))
      << report.text;  // 4 + 28 + 16 first, and 16 + 16 second ones
}

TEST(Groups, RowsComeInTheirOrderAndBeforeThoseOfTheCallback) {
  Problem problem(3);
  problem.set_constraints(1, {3}, {3}, [](View x, cordon::Span c) { c[0] = x[2]; });
  problem.add_objective(
      "size", 3, [](Index k) { return k; }, [](auto x) { return x[0] * x[0]; });
  problem
      .add_constraints(
          "sum", 1, [](Index) { return 0; }, [](auto x) { return x[0]; })
      .set_group_limits("sum", {4}, {});
  problem.add_to_constraints(
      "second term", 1, [](Index) { return 1; }, [](Index) { return 0; }, [](auto x) { return x[0]; });
  const Result result = problem.solve({0, 0, 0});
  ASSERT_TRUE(result.converged()) << result.reason();
  expect_near(result.array("constraints"), {4, 3}, 1e-7);
  expect_near(result.array("constraint_multipliers"), {-4, -6}, 1e-6);
}

TEST(Groups, LocalDifferencesFindTheSameAnswerInAnyUnits) {
  constexpr Index kLinks = 40;
  for (const double unit : {1e-9, 1e-4, 1.0, 1e7}) {
    Problem problem(kLinks + 1);
    problem.add_group("links", Terms::objective, 2, chain_of(kLinks), 1, 0, plain<2>([=](View x, Index) {
                        return link_energy(std::array{x[0] / unit, x[1] / unit});
                      }));
    const Result result = problem.solve(Vector(kLinks + 1, 0.8 * unit));
    EXPECT_TRUE(result.converged()) << unit << result.reason();
    EXPECT_GT(result.integer("hessian_evaluations"), 0);
    expect_near(result.x(), Vector(kLinks + 1, unit), 1e-6 * unit);
  }
}

TEST(Groups, LocalDifferencesResolveNarrowPeaksFaintSlopesAndBounds) {
  const auto slope_of = [](auto f, double x, double lower = -cordon::kInfinity) {
    Problem problem(1);
    problem.set_bounds({lower}, {})
        .add_group("f", Terms::objective, 1, {0}, 1, 0, plain<1>([=](View at, Index) {
                     EXPECT_GE(at[0], lower);
                     return f(at[0]);
                   }));
    double slope = NAN;
    (void)problem.solve({x}, cordon::Options{{"max_iterations", 0}}.set_monitor(
                                 [&](const cordon::Findings& start) { slope = start.array("gradient")[0]; }));
    return slope;
  };
  EXPECT_NEAR(slope_of([](double x) { return std::exp(-std::pow((x - 6563) / 0.01, 2)); }, 6563.01),
              -200 / std::exp(1), 1e-6);
  EXPECT_NEAR(slope_of([](double x) { return std::tanh(x / 1e-9); }, 0), 1e9, 1);
  EXPECT_NEAR(slope_of([](double x) { return std::log(x); }, 1e-12), 1e12, 1e3);
  EXPECT_NEAR(slope_of([](double x) { return 1 + x / 1e15; }, 0), 1e-15, 1e-23);
  EXPECT_NEAR(slope_of([](double x) { return (5 + x) - 5; }, 1e-14), 1, 1e-10);
  EXPECT_NEAR(slope_of([](double x) { return -std::exp(x); }, 0, 0), -1, 1e-10);
  EXPECT_EQ(slope_of([](double x) { return std::pow(std::max(0.0, x - 5), 2) + 1; }, 0), 0);
}

TEST(Groups, EachLossActsOnTheNormsOfItsOwnBlocks) {
  const Vector far{0, 0, 0, 0, 0, 0, 30, 40};
  Problem problem(4);
  const auto gap = [&](auto x, Index k) { return std::array{x[0] - far[2 * k], x[1] - far[2 * k + 1]}; };
  problem
      .add_residuals(
          "robust", 4, [](Index) { return cordon::runs<2>(0); }, gap)
      .set_group_loss("robust", "Huber", 3);
  problem.add_residuals(
      "plain", 4, [](Index) { return cordon::runs<2>(2); }, gap);
  const Result result = problem.solve({5, 5, 5, 5});
  ASSERT_TRUE(result.converged()) << result.reason();
  expect_near(result.x(), {0.6, 0.8, 7.5, 10},
              1e-6);  // The outlier pulls with a force of 3, along its direction.
  expect_near(problem.set_loss("huber", 3).solve({5, 5, 5, 5}).x(), {0.6, 0.8, 1, 1}, 1e-6);
  expect_fault(
      [&] {
        (void)problem.set_loss("l1").solve({5, 5, 5, 5});
      },
      Fault::unsupported, "no group can have a loss");
}

TEST(Groups, AnyNumberOfThreadsGivesTheSameBits) {
  const Bundle bundle(12, 900, 4, 0.01);
  Problem fit = bundle.problem();
  fit.set_group_loss("pixels", "cauchy", 0.03);
  Problem chain(6001);
  std::atomic<bool> has_left_this_thread = false;
  chain.add_objective("links", 6000, neighbours, [&, own = std::this_thread::get_id()](auto x) {
    if (std::this_thread::get_id() != own) has_left_this_thread = true;
    return link_energy(x);
  });
  const auto ends = [&](int threads) {
    return std::pair(fit.solve(bundle.start, {{"threads", threads}, {"max_iterations", 4}}).x(),
                     chain.solve(Vector(6001, 0.9), {{"threads", threads}}).x());
  };
  const auto alone = ends(1);
  EXPECT_FALSE(has_left_this_thread);
  EXPECT_EQ(ends(2), alone);
  EXPECT_EQ(ends(5), alone);
  EXPECT_TRUE(has_left_this_thread);
}

TEST(Groups, FailuresOnAnyThreadNameTheGroupAndTheBlock) {
  constexpr Index kBlocks = 20'000;
  const auto solve_with = [](auto at_fault, int threads) {
    Problem problem(kBlocks + 1);
    problem.add_residuals("100% %s", kBlocks, neighbours,
                          [&](auto x, Index k) { return k == 17'001 ? at_fault(x[0]) : x[0] - x[1]; });
    (void)problem.solve(Vector(kBlocks + 1), {{"threads", threads}});
  };
  for (const int threads : {1, 3}) {
    expect_fault([&] { solve_with([](auto x) { return log(x); }, threads); }, Fault::start,
                 "group \"100% %s\", at block 17001, has no finite value");
    expect_fault([&] { solve_with([](auto x) { return sqrt(x); }, threads); }, Fault::start,
                 "at block 17001, has no finite derivative");
    EXPECT_THROW(solve_with([]<class T>(T) -> T { throw std::range_error("mine"); }, threads),
                 std::range_error);
  }
}

TEST(Groups, BadInputIsRefusedAndChangesNothing) {
  Problem problem(3);
  const auto zero = plain<2>([](View, Index) { return 0.0; });
  const auto refused = [&](auto call, const char* words, Fault fault = Fault::argument) {
    expect_fault(call, fault, words);
  };
  problem.add_objective("links", 2, neighbours, link_energy);
  refused([&] { problem.add_objective("more", 3, neighbours, link_energy); },
          "group \"more\", block 2 has 3 among its variables, which is outside 0..2");
  refused([&] { problem.add_objective("links", 2, neighbours, link_energy); }, "a group \"links\" already");
  refused(
      [&] {
        problem.add_group("c", Terms::constraints, 2, {0, 1}, 1, 0, zero, {0});
      },
      "there are none yet");
  refused(
      [&] {
        problem.add_group("r", Terms::residuals, 2, {0, 1}, 1, 0, zero, {0});
      },
      "only a group of constraints");
  refused([&] { problem.add_group("r", Terms::residuals, 2, {0, 1, 2}, 1, 0, zero); }, "needs 4");
  refused([&] { problem.add_group("r", Terms::residuals, 2, {0, 1}, 1, 3, zero); }, "order");
  refused([&] { problem.add_group("r", Terms::residuals, 2, {0, 1}, 0, 0, zero); }, "outputs = 0");
  refused(
      [&] {
        problem.add_group("r", Terms::residuals, 2, {0, 1}, 1, 0, nullptr);
      },
      "the callback is null");
  refused([&] { problem.set_group_loss("link", "huber"); }, "did you mean \"links\"");
  refused([&] { problem.set_group_loss("links", "huber"); }, "adds no residuals");
  refused([&] { problem.set_group_limits("links", {}, {}); }, "adds no constraints");
  problem.add_group("none", Terms::residuals, 2, {}, 1, 0, zero);
  refused([&] { problem.set_group_loss("none", "l1"); }, "has kinks", Fault::unsupported);
  expect_near(problem.solve({0, 0, 0}).x(), {1, 1, 1}, 1e-7);
  refused(
      [&] {
        (void)problem.set_batch([](const cordon::Batch&) {}).solve({0, 0, 0});
      },
      "batch", Fault::unsupported);
}

TEST(Groups, AHandleSolvesThemAgainAndKnowsTheirSensitivities) {
  Vector area{2};
  Problem problem(2);
  problem
      .add_objective(
          "sides", 2, [](Index k) { return k; }, [](auto x) { return x[0]; })
      .set_parameters(area);
  problem.add_constraints("area", 1, neighbours, [&](auto x) { return x[0] * x[1] - area[0]; })
      .set_bounds({0, 0}, {});
  cordon::Solver solver(problem, {{"warm_start", true}});
  EXPECT_EQ(solver.solve({1, 3}).x(), problem.solve({1, 3}).x());
  area[0] = 4;
  expect_near(solver.solve({1.5, 1.5}).x(), {2, 2}, 1e-7);
  expect_near(solver.forward("parameters", {1}).x(), {0.25, 0.25}, 1e-6);
  expect_near(solver.forward("constraint_limits", {1}).x(), {0.25, 0.25}, 1e-6);
}

}  // namespace
