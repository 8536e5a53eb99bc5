// Automatic derivatives, beside differences.
#include "blocks/scenes.hpp"

#if __has_include(<eigen3/Eigen/Geometry>)
#include <eigen3/Eigen/Geometry>
#define CORDON_TEST_HAS_EIGEN
#endif

namespace {

using scenes::expect_near;
using Jet2 = cordon::Jet<2, 2>;

template <class Formula>
void expect_exact(const char* name, Formula f, double a, double b) {
  constexpr double kStep = 1e-5;
  const auto at = [&](double u, double v) {
    Jet2 x(u);
    Jet2 y(v);
    x.gradient[0] = y.gradient[1] = 1;
    return f(x, y);
  };
  const Jet2 jet = at(a, b);
  const auto expect = [&](double exact, double above, double below) {
    EXPECT_NEAR(exact, (above - below) / (2 * kStep), 1e-7 * (1 + std::abs(exact))) << name;
  };
  EXPECT_NEAR(jet.value, f(a, b), 1e-14 * std::abs(jet.value)) << name;
  expect(jet.gradient[0], f(a + kStep, b), f(a - kStep, b));
  expect(jet.gradient[1], f(a, b + kStep), f(a, b - kStep));
  expect(jet.hessian[0], at(a + kStep, b).gradient[0], at(a - kStep, b).gradient[0]);
  expect(jet.hessian[1], at(a + kStep, b).gradient[1], at(a - kStep, b).gradient[1]);
  expect(jet.hessian[2], at(a, b + kStep).gradient[1], at(a, b - kStep).gradient[1]);
}

#define EXPECT_EXACT(formula) \
  expect_exact(               \
      #formula, []([[maybe_unused]] auto x, [[maybe_unused]] auto y) { return formula; }, 0.7, 0.45)

TEST(Jet, DifferentiatesArithmeticAndBranches) {
  EXPECT_EXACT((x + y) * (x - y) / (x * y * y));
  EXPECT_EXACT(2 * x / 3 - (1 - y) * (x + 2) + 4 / (+y * -x) + (x - 1.5) * 0.5);
  EXPECT_EXACT((x *= y, x += 2, y /= x, y -= x * x, y));
  EXPECT_EXACT(x > y && 0.5 < x && y != 1 ? x * x * y : y);
  EXPECT_EXACT(std::max(x * y, y * y) + std::min(x, y) * x);
}

TEST(Jet, DifferentiatesTheFunctionsOfOneArgument) {
  EXPECT_EXACT(abs(-x * y) + fabs(x * x));
  EXPECT_EXACT(sqrt(x * y) + cbrt(-x * y));
  EXPECT_EXACT(exp(x * y) + exp2(x * y) + expm1(x / y));
  EXPECT_EXACT(log(x + y) + log2(x * x + y) + log10(x + y * y) + log1p(x * y));
  EXPECT_EXACT(sin(x * y) + cos(x / y) + tan(x + y));
  EXPECT_EXACT(asin(x * y) + acos(x - y) + atan(x / y));
  EXPECT_EXACT(sinh(x * y) + cosh(x / y) + tanh(x + y));
  EXPECT_EXACT(asinh(x * y) + acosh(x / y) + atanh(x - y));
  EXPECT_EXACT(erf(x * y) + erfc(x / y));
  EXPECT_EXACT(lgamma(x * y) + lgamma(30 * x) + tgamma(x / y) + tgamma(-x - 2 * y));
  EXPECT_EXACT(x * (floor(9 * x) + ceil(y) + trunc(5 * y) + round(x) + rint(x) + nearbyint(x)) +
               ldexp(x * y, 3));
  EXPECT_EXACT(isfinite(x) && !isnan(y) && !isinf(x) && signbit(-x) ? x * y : x);
}

TEST(Jet, DifferentiatesTheFunctionsOfSeveral) {
  EXPECT_EXACT(pow(x, y) + pow(x * y, 2.5) + pow(3, x * y) + pow(-x * y, 3) + pow(x - y, 2));
  EXPECT_EXACT(atan2(x, -y) + atan2(x * y, 2) + atan2(1, x));
  EXPECT_EXACT(hypot(x, y) + hypot(x * y, 2));
  EXPECT_EXACT(fma(x, y, 1) + fmax(x * y, 0.1) + fmin(x * x, y) + fdim(x * x, y) + copysign(x * y, -y));
  EXPECT_EXACT(fmod(7 * x * x, y) + remainder(9 * x, y * y));
}

TEST(Jet, PowersHaveDerivativesAtZero) {
  Jet2 x(0);
  x.gradient[0] = 1;
  EXPECT_EQ(pow(x, 1).gradient[0], 1);
  EXPECT_EQ(pow(x, 1).hessian[0], 0);
  EXPECT_EQ(pow(x, 0).gradient[0], 0);
  EXPECT_EQ(pow(x, Jet2(2)).hessian[0], 2);
  EXPECT_EQ(pow(x - 2, Jet2(3)).gradient[0], 12);
  EXPECT_EQ(hypot(x + 3, 4, 12).gradient[0], 3.0 / 13);
}

#ifdef CORDON_TEST_HAS_EIGEN
TEST(Jet, IsAScalarOfEigens) {
  const auto formula = []<class T>(T x, T y) {
    const Eigen::Matrix<T, 3, 1> v(x, y, x * y);
    const Eigen::Quaternion<T> turn(Eigen::AngleAxis<T>(x, v.normalized()));
    const Eigen::Matrix<T, 3, 3> matrix = turn.toRotationMatrix() + 2.0 * Eigen::Matrix3d::Identity();
    return (matrix.inverse() * Eigen::Vector3d(1, 2, 3) + turn * v.cross(Eigen::Vector3d(0, 1, 2))).norm();
  };
  expect_exact("Eigen", formula, 0.7, 0.45);
  const auto gap = []<class T>(const std::array<T, 2>& x) {
    return Eigen::Matrix<T, 2, 1>(x[0] * x[0] - 4, x[1] - x[0]);
  };
  expect_near(cordon::least_squares<2>(1, gap, {1, 1}).x(), {2, 2}, 1e-8);
}
#endif

TEST(Jet, GivesASmallProblemItsExactDerivatives) {
  const cordon::Result valley = cordon::minimize<2>(
      [](auto x) { return 100 * pow(x[1] - x[0] * x[0], 2) + pow(1 - x[0], 2); }, {-1.2, 1});
  expect_near(valley.x(), {1, 1}, 1e-9);
  EXPECT_GT(valley.integer("hessian_evaluations"), 0);
  EXPECT_LT(valley.evaluations(), 30);

  const auto misfit = [](auto p, cordon::Index k) { return p[0] * exp(-p[1] * k) - 3 * std::exp(-0.5 * k); };
  const cordon::Result decay = cordon::least_squares<2>(10, misfit, {1, 1});
  expect_near(decay.x(), {3, 0.5}, 1e-9);
  EXPECT_LT(decay.evaluations(), 15);
}

}  // namespace
