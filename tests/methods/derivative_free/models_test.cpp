#include <gtest/gtest.h>

#include <functional>
#include <random>

#include "curvature/surrogate.hpp"

namespace cordon::test {
namespace {

Vector scrambled(Index size, Index seed) {
  Vector v(size);
  std::mt19937 random(seed);
  for (double& entry : v) entry = static_cast<double>(random()) * 0x1p-31 - 1;
  return v;
}

// Scattered points, with the values of one function at them.
struct Sampled {
  InterpolationSystem system;
  DenseMatrix values;

  Sampled(Kernel kernel, Index n, Index count, Index capacity, const std::function<double(View)>& f)
      : system(kernel, n, capacity), values(1, capacity) {
    for (Index j = 0; j < count; ++j) {
      system.place(j, scrambled(n, j));
      values(0, j) = f(system.position(j));
    }
    EXPECT_TRUE(system.factor(Vector(n), 1));
  }
};

double wavy(View x) { return std::sin(x[0] + 2 * x[1]) + std::exp(x[2]) * x[0]; }
double bowl(View x) { return 1 + x[0] - 2 * x[2] + 3 * square(x[0]) + x[0] * x[1] + square(x[1] - x[2]); }

double value_of(Surrogate& surrogate, View position) {
  double value = 0;
  surrogate.values_at(position, {&value, 1});
  return value;
}

DenseMatrix hessian_of(Surrogate& surrogate, View position) {
  DenseMatrix hessian(std::ssize(position), std::ssize(position));
  surrogate.hessian_at(position, Vector{1}, hessian);
  return hessian;
}

TEST(InterpolationSystem, UpdatesKeepTheLagrangeFunctionsCardinal) {
  constexpr Index n = 6;
  for (const Kernel kernel : {Kernel::quadratic, Kernel::cubic}) {
    InterpolationSystem system = Sampled(kernel, n, n + 1, 20, wavy).system;
    for (Index change = 0; change < 40; ++change) {
      system.probe(scrambled(n, 100 + change));
      const View lagrange = system.lagrange_values();
      const Index j = std::ranges::max_element(lagrange) - lagrange.begin();
      system.count() < system.capacity() ? system.append()
      : change % 3 == 0                  ? system.remove(j)
                                         : system.replace(j);
    }
    for (Index i = 0; i < system.count(); ++i) {
      system.probe(system.position(i));
      for (Index j = 0; j < system.count(); ++j)
        EXPECT_NEAR(system.lagrange_values()[j], i == j ? 1 : 0, 1e-8);
    }
  }
}

TEST(InterpolationSystem, TheLossFromRemovingAPointDoesNotDependOnTheOrigin) {
  InterpolationSystem system = Sampled(Kernel::quadratic, 3, 8, 8, wavy).system;
  const Vector centre{0.5, -0.2, 0.3};
  const double from_afar = system.loss_from_removing(2, centre, 0.25);
  ASSERT_TRUE(system.factor(centre, 0.25));
  EXPECT_NEAR(system.loss_from_removing(2, centre, 0.25), from_afar, 1e-9 * from_afar);
}

TEST(LeastChange, AStretchMovesTheModelWithThePositions) {
  const Sampled sampled(Kernel::quadratic, 3, 8, 8, wavy);
  const auto surrogate = make_least_change_surrogate(sampled.system, sampled.values);
  surrogate->fit(0);
  const double before = value_of(*surrogate, Vector{1, 2, 3});
  Stretch stretch{DenseMatrix(3, 3), DenseMatrix(3, 3)};
  copy(Vector{2, 1, 0, 1, 1, 0, 0, 0, 4}, stretch.forward.values());
  copy(Vector{1, -1, 0, -1, 2, 0, 0, 0, 0.25}, stretch.inverse.values());
  surrogate->stretch(stretch);
  EXPECT_NEAR(value_of(*surrogate, Vector{4, 3, 12}), before, 1e-10);
}

TEST(InterpolationSystem, PointsOnALineDetermineNoModel) {
  InterpolationSystem system(Kernel::quadratic, 2, 3);
  for (Index j = 0; j < 3; ++j) system.place(j, Vector{static_cast<double>(j), 0});
  EXPECT_FALSE(system.factor(Vector(2), 1));
}

// A change of least norm is a projection onto the interpolating quadratics, among which is the true one.
TEST(LeastChange, EachPointProjectsTheHessianTowardsTheTrueOne) {
  const Vector truth{6, 1, 0, 1, 2, -2, 0, -2, 2};
  Sampled sampled(Kernel::quadratic, 3, 7, 7, bowl);
  const auto surrogate = make_least_change_surrogate(sampled.system, sampled.values);
  surrogate->fit(0);
  for (Index change = 0; change < 10; ++change) {
    const Vector position = scrambled(3, 50 + change);
    const Index j = 1 + change % 6;
    const DenseMatrix before = hessian_of(*surrogate, position);
    sampled.system.probe(position);
    sampled.system.replace(j);
    sampled.values(0, j) = bowl(position);
    surrogate->absorb(j, 0);
    const DenseMatrix after = hessian_of(*surrogate, position);
    EXPECT_NEAR(square(distance_between(before.values(), truth)),
                square(distance_between(before.values(), after.values())) +
                    square(distance_between(after.values(), truth)),
                1e-7);
    for (Index i = 0; i < 7; ++i)
      EXPECT_NEAR(value_of(*surrogate, sampled.system.position(i)), sampled.values(0, i), 1e-8);
  }
}

// Two interpolants differ by a quadratic that vanishes at the points, and the least is orthogonal to all
// such.
TEST(LeastChange, TheSobolevModelHasTheLeastWeightedSumOfHessianAndGradient) {
  constexpr double kSigma = (3 + 2) / 100.0;
  const auto model_of = [](Kernel kernel) {
    const Sampled sampled(kernel, 3, 6, 6, wavy);
    const auto surrogate = make_least_change_surrogate(sampled.system, sampled.values);
    surrogate->fit(0);
    for (Index j = 0; j < 6; ++j)
      EXPECT_NEAR(value_of(*surrogate, sampled.system.position(j)), sampled.values(0, j), 1e-10);
    DenseMatrix gradient(3, 1);
    surrogate->gradients_at(Vector(3), gradient);
    Vector terms;
    assign(terms, hessian_of(*surrogate, Vector(3)).values());
    for (const double slope : gradient.values()) terms.push_back(std::sqrt(kSigma) * slope);
    return terms;
  };
  const Vector least = model_of(Kernel::sobolev);
  Vector difference = model_of(Kernel::quadratic);
  add_scaled(difference, -1, least);
  EXPECT_GT(norm(difference), 1e-3);
  EXPECT_NEAR(dot(least, difference), 0, 1e-10);
}

TEST(Regression, AveragesNoiseThatInterpolationFollows) {
  constexpr double kNoise = 0.1;
  const Vector errors = scrambled(200, 999);
  Index calls = 0;
  Sampled sampled(Kernel::regression, 3, 200, 200,
                  [&](View x) { return bowl(x) + kNoise * errors[calls++]; });
  const auto surrogate = make_least_change_surrogate(sampled.system, sampled.values);
  surrogate->fit(0);
  for (Index j = 0; j < 200; ++j) {
    const View position = sampled.system.position(j);
    if (norm(position) < 1) {
      EXPECT_NEAR(value_of(*surrogate, position), bowl(position), kNoise / 2);
    }
  }
}

TEST(RadialBasis, InterpolatesMorePointsThanAQuadraticCanAndKnowsItsDerivatives) {
  constexpr double kStep = 1e-4;
  Sampled sampled(Kernel::cubic, 3, 25, 25, wavy);
  const auto surrogate = make_kernel_surrogate(sampled.system, sampled.values);
  surrogate->fit(0);
  for (Index j = 0; j < 25; ++j)
    EXPECT_NEAR(value_of(*surrogate, sampled.system.position(j)), sampled.values(0, j), 1e-10);

  const Vector at = scrambled(3, 77);
  const Vector direction = scrambled(3, 78);
  const auto along = [&](double t) {
    Vector position = at;
    add_scaled(position, t, direction);
    return value_of(*surrogate, position);
  };
  DenseMatrix gradient(3, 1);
  surrogate->gradients_at(at, gradient);
  Vector product(3);
  multiply(hessian_of(*surrogate, at), direction, product);
  EXPECT_NEAR(dot(gradient.values(), direction), (along(kStep) - along(-kStep)) / (2 * kStep), 1e-6);
  EXPECT_NEAR(dot(product, direction), (along(kStep) - 2 * along(0) + along(-kStep)) / square(kStep), 1e-4);
}

}  // namespace
}  // namespace cordon::test
