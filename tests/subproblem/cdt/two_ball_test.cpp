#include <gtest/gtest.h>

#include "subproblem/cdt/subspace_two_ball_step.hpp"
#include "support/quadratic_programs.hpp"

namespace cordon::test {
namespace {

struct TwoBalls {
  SymmetricMatrix b;
  Vector g;
  DenseMatrix a;
  Vector c;
  double radius, limit;
  Vector step = Vector(g.size());

  TwoBallResult solve() {
    LinearEquations equations;
    equations.pose(a, c);
    return TwoBallStep().solve({&b, g}, equations, radius, limit, step);
  }
  Vector residuals(View d) const {
    Vector r = times(a, d);
    add_scaled(r, 1, c);
    return r;
  }
  double value(View d) const { return dot(g, d) + dot(d, times(b.dense(), d)) / 2; }

  // Of (13.5.11) to (13.5.13), and of feasibility.
  double optimality_error(const TwoBallResult& result) const {
    const Vector r = residuals(step);
    Vector slope(g.size());
    multiply_transposed(a, r, slope);
    combine(slope, result.residual_multiplier, slope, result.radius_multiplier, step);
    add_scaled(slope, 1, g);
    add_scaled(slope, 1, times(b.dense(), step));
    return std::max({norm(slope), std::abs(std::min(result.radius_multiplier, radius - norm(step))),
                     std::abs(std::min(result.residual_multiplier, limit - norm(r)))});
  }
};

// Some point of the first ball lies well inside the second.
TwoBalls random_balls(Random& random, Index n, Index m, double least_eigenvalue) {
  TwoBalls balls{SymmetricMatrix(random.with_eigenvalues(random.vector(n, least_eigenvalue, 2))),
                 random.vector(n),
                 random.matrix(m, n),
                 random.vector(m),
                 1,
                 0};
  Vector point = random.vector(n);
  scale(point, 0.9 / std::max(1.0, norm(point)));
  balls.limit = norm(balls.residuals(point)) + 0.01;
  return balls;
}

TEST(TwoBallStep, ConvexModelsMeetTheOptimalityConditionsInAllFourCases) {
  Random random(1);
  std::array<int, 4> cases{};
  for (int trial = 0; trial < 100; ++trial) {
    TwoBalls balls = random_balls(random, random.integer(1, 6), random.integer(1, 5), 0.01);
    const TwoBallResult result = balls.solve();
    ASSERT_EQ(result.status, TwoBallStatus::global) << trial;
    ASSERT_LT(balls.optimality_error(result), 1e-8) << trial;
    ++cases[2 * (result.radius_multiplier > 0) + (result.residual_multiplier > 0)];
  }
  EXPECT_GT(std::ranges::min(cases), 0);
}

TEST(TwoBallStep, IndefiniteModelsInThePlaneAreNoWorseThanAnySample) {
  Random random(2);
  int uncertified = 0;
  for (int trial = 0; trial < 60; ++trial) {
    TwoBalls balls = random_balls(random, 2, 2, -4);
    const TwoBallResult result = balls.solve();
    ASSERT_LT(balls.optimality_error(result), 1e-6) << trial;
    uncertified += result.status == TwoBallStatus::local;
    for (int sample = 0; sample < 200 && result.status == TwoBallStatus::global; ++sample) {
      const Vector d = random.vector(2);
      if (norm(d) > 1 || norm(balls.residuals(d)) > balls.limit) continue;
      ASSERT_LE(balls.value(balls.step), balls.value(d)) << trial;
    }
  }
  EXPECT_GT(uncertified, 0);
}

TEST(TwoBallStep, Exercise13_3OfSunAndYuanHasAnIndefiniteLagrangian) {
  TwoBalls balls{
      SymmetricMatrix(by_rows({{-2, 0}, {0, 2}})), {2, 0}, by_rows({{1, 0}, {0, 1}}), {-2, 0}, 2, 1};
  const TwoBallResult result = balls.solve();
  EXPECT_EQ(result.status, TwoBallStatus::local);
  EXPECT_LT(distance(balls.step, Vector{2, 0}), 1e-9);
  EXPECT_NEAR(result.radius_multiplier, 1, 1e-9);
  EXPECT_EQ(result.residual_multiplier, 0);
}

TEST(TwoBallStep, ALimitOfZeroLeavesTheNullSpaceAndDistantBallsAreInfeasible) {
  TwoBalls balls{SymmetricMatrix(DenseMatrix(2, 2)), {0, 1}, by_rows({{1, 0}, {2, 0}}), {-3, -6}, 5, 0};
  EXPECT_EQ(balls.solve().status, TwoBallStatus::global);
  EXPECT_LT(distance(balls.step, Vector{3, -4}), 1e-12);
  balls.radius = 2;
  EXPECT_EQ(balls.solve().status, TwoBallStatus::infeasible);
  EXPECT_LT(distance(balls.step, Vector{2, 0}), 1e-12);
}

TEST(SubspaceTwoBallStep, GivesTheSameStepInFewDimensionsForAMatrixOfLowRank) {
  Random random(3);
  TwoBalls balls = random_balls(random, 30, 2, 1);
  balls.b.dense().set_identity(2);
  for (int k = 0; k < 3; ++k) add_outer_product(balls.b.dense(), 1, random.vector(30));
  balls.solve();
  SubspaceTwoBallStep subspace;
  Vector step(30);
  subspace.solve({&balls.b, balls.g}, balls.a, balls.c, balls.radius, balls.limit, step);
  EXPECT_EQ(subspace.dimension(), 1 + 2 + 3);
  EXPECT_LT(distance(step, balls.step), 1e-9);
}

}  // namespace
}  // namespace cordon::test
