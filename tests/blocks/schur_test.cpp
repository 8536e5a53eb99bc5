// Large fits of blocks: elimination, the reduced systems, the gauge and the covariance.
#include "blocks/scenes.hpp"

namespace {

using namespace scenes;

TEST(Schur, EveryReducedSystemFindsTheMinimumOfTheGeneralSparseFitWithAFreeGauge) {
  struct Case {
    Index cameras;
    const char* reduced_system;
    const char* parts;
  };
  for (const auto& [cameras, reduced_system, parts] :
       {Case{6, "auto", "a dense Schur complement"}, Case{40, "auto", "a sparse Schur complement"},
        Case{6, "iterative", "conjugate gradients on a Schur complement"}}) {
    const Bundle bundle(cameras, 300, 4, 0.002);
    const cordon::Result result = bundle.problem().solve(bundle.start, {{"reduced_system", reduced_system}});
    EXPECT_TRUE(result.converged()) << parts << result.reason();
    EXPECT_EQ(result.text("parts"), parts);
    EXPECT_LT(result.iterations(), 50) << parts;
    const double general = bundle.problem().solve(bundle.start, {{"algebra", "sparse"}}).objective();
    EXPECT_NEAR(result.objective(), general, 1e-7 * general) << parts;
  }
}

// Its first step is then all but the exact one, whatever the shapes.
TEST(Schur, SolvesALinearFitOfMixedShapesWithRepeatedAndUnusedVariables) {
  constexpr Index kHubs = 5;
  constexpr Index kLeaves = 150;
  const Vector a = normal_numbers(40 * kLeaves, 7);
  const auto mix = [&](const auto& x, Index k) {
    std::array<std::decay_t<decltype(x[0])>, 3> out{a[k], a[k + 1], a[k + 2]};
    for (std::size_t j = 0; j < 3 * x.size(); ++j) out[j % 3] += a[11 * k + j] * x[j / 3];
    return out;
  };
  const auto leaf = [](Index k) { return 5 * kHubs + 2 * (k % kLeaves); };
  cordon::Problem problem(leaf(kLeaves - 1) + 3);
  problem.add_residuals(
      "a", 2 * kLeaves, [&](Index k) { return cordon::runs<2, 5, 5>(leaf(k), 5 * (k % kHubs), 5 * (k % 3)); },
      mix);
  problem.add_residuals(
      "b", kLeaves / 2, [&](Index k) { return cordon::runs<2, 2>(leaf(k), leaf(k)); }, mix);
  problem.add_residuals(
      "c", kHubs, [&](Index k) { return cordon::runs<5>(5 * k); }, mix);
  const Vector start(problem.size(), 1);
  const cordon::Result result = problem.solve(start);
  EXPECT_EQ(result.text("parts"), "a dense Schur complement");
  EXPECT_LE(result.iterations(), 6);
  expect_near(result.x(), problem.solve(start, {{"algebra", "dense"}}).x(), 1e-7);
}

TEST(Schur, KeepsBoundsAndRobustLosses) {
  Bundle bundle(8, 200, 4, 0.002);
  for (std::size_t k = 0; k < bundle.pixels.size(); k += 41) bundle.pixels[k] += 0.05;
  cordon::Problem problem = bundle.problem();
  Vector upper(bundle.truth.size(), cordon::kInfinity);
  Vector lower(bundle.truth.size(), -cordon::kInfinity);
  for (Index c = 1; c < bundle.cameras; ++c) (c % 2 == 0 ? upper : lower)[Bundle::kCamera * c + 3] = 2.999;
  for (Index j = 0; j <= Bundle::kCamera; ++j) lower[j] = upper[j] = bundle.truth[j];
  problem.set_bounds(lower, upper).set_group_loss("pixels", "huber", 0.005);
  const cordon::Result result = problem.solve(bundle.start);
  EXPECT_TRUE(result.converged()) << result.reason();
  EXPECT_GT(std::ranges::count(result.x(), 2.999), 0);
  expect_near(result.x(), problem.solve(bundle.start, {{"algebra", "sparse"}}).x(), 1e-5);
}

TEST(Schur, CovarianceOfChosenVariablesIsPartOfTheWhole) {
  const Bundle bundle(6, 70, 4, 0.002);
  cordon::Problem problem = bundle.problem();
  bundle.fix_gauge(problem);
  const cordon::Result result = problem.solve(bundle.start);
  const Vector whole = problem.solve(bundle.start, {{"algebra", "dense"}}).array("covariance");
  const Index n = problem.size();
  expect_near(result.covariance({50, 7}),
              {whole[50 * n + 50], whole[50 * n + 7], whole[7 * n + 50], whole[7 * n + 7]},
              1e-5 * whole[7 * n + 7]);
  EXPECT_NEAR(result.covariance({7}, false)[0] * result.real("residual_variance"), result.covariance({7})[0],
              1e-15);
  expect_fault([&] { result.covariance({n}); }, cordon::Fault::argument, "there is no variable");
}

// The first focal length is held, since it would trade against the depth. The others are then estimable.
TEST(Schur, ALargeFreeGaugeLeavesTheCovarianceOfWhatItDoesNotMove) {
  const Bundle bundle(6, 1100, 4, 0.002);
  cordon::Problem fixed = bundle.problem();
  bundle.fix_gauge(fixed);
  Vector lower(bundle.truth.size(), -cordon::kInfinity);
  Vector upper(bundle.truth.size(), cordon::kInfinity);
  lower[3] = upper[3] = 3;
  const cordon::Result free = bundle.problem().set_bounds(lower, upper).solve(bundle.start);
  const cordon::Result held = fixed.solve(bundle.start);
  EXPECT_EQ(free.integer("rank"), held.integer("rank"));
  EXPECT_NEAR(free.covariance({11})[0], held.covariance({11})[0], 1e-4 * held.covariance({11})[0]);
  EXPECT_EQ(free.covariance({8})[0], cordon::kInfinity);
}

}  // namespace
