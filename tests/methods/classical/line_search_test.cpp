// The public calls: searches in one dimension, and updates of factors.
#include <numbers>

#include "support/client.hpp"
#include "support/random_matrices.hpp"

namespace cordon::test {
namespace {

struct Curve {
  std::function<double(double)> value;
  std::function<double(double)> slope;
  Vector trials;

  static int call_value(Index /*n*/, const double* t, double* out, void* user) {
    Curve& curve = *static_cast<Curve*>(user);
    curve.trials.push_back(*t);
    *out = curve.value(*t);
    return CORDON_OK;
  }
  static int call_slope(Index /*n*/, const double* t, double* out, void* user) {
    *out = static_cast<Curve*>(user)->slope(*t);
    return CORDON_OK;
  }
  double minimize(const char* method, double lower, double upper, double tolerance) {
    double t = kNaN;
    trials.clear();
    must(cordon_minimize_on_interval(method, call_value, slope ? call_slope : nullptr, this, lower, upper,
                                     tolerance, &t, nullptr));
    return t;
  }
  double search(const char* rule, double length, double decrease = 0, double curvature = 0) {
    trials.clear();
    must(cordon_line_search(rule, call_value, call_slope, this, decrease, curvature, &length, nullptr));
    return length;
  }
};

Curve exponential_curve() {
  return {[](double t) { return std::exp(t) - 2 * t; }, [](double t) { return std::exp(t) - 2; }};
}

constexpr std::array kIntervalMethods{"golden_section", "fibonacci", "parabolic", "quadratic",
                                      "secant",         "cubic",     "conic"};

TEST(IntervalSearch, EveryMethodFindsMinimizersInsideAtAnEndAtAKinkAndBesideUndefinedPoints) {
  for (const char* method : kIntervalMethods) {
    SCOPED_TRACE(method);
    Curve smooth = exponential_curve();
    EXPECT_NEAR(smooth.minimize(method, -3, 4, 1e-6), std::numbers::ln2, 1e-6);
    EXPECT_NEAR(smooth.minimize(method, -3, 4, 0), std::numbers::ln2, 1e-7);
    EXPECT_NEAR(smooth.minimize(method, 1, 4, 1e-6), 1, 1e-6);
    EXPECT_GE(std::ranges::min(smooth.trials), 1);
    EXPECT_EQ(smooth.minimize(method, 2, 2, 0), 2);
    Curve kink{[](double t) { return std::abs(t); }, [](double t) { return std::copysign(1.0, t); }};
    EXPECT_NEAR(kink.minimize(method, -1, 3, 0), 0, 1e-25);
    Curve partial{[](double t) { return t - std::log(t); }};
    EXPECT_NEAR(partial.minimize(method, -4, 5, 1e-6), 1, 1e-6);
  }
}

TEST(IntervalSearch, SectionsNeedTheTrialsThatTheirRatiosPredict) {
  Curve curve = exponential_curve();
  // F_10 = 89 cuts the interval to 1/89 with 10 trials. The golden ratio reaches only 1/76.
  curve.minimize("fibonacci", 0, 1, 1.0 / 85);
  EXPECT_EQ(curve.trials.size(), 10);
  EXPECT_NEAR(curve.trials[0], 34.0 / 89, 1e-15);
  curve.minimize("golden_section", 0, 1, 1.0 / 85);
  EXPECT_EQ(curve.trials.size(), 11);
  EXPECT_NEAR(curve.trials[1], 1 / std::numbers::phi, 1e-15);
}

TEST(IntervalSearch, EachInterpolationIsExactOnItsOwnModelAlone) {
  Curve parabola{[](double t) { return square(t - 1); }, [](double t) { return 2 * (t - 1); }};
  Curve cubic{[](double t) { return t * t * t - 3 * t; }, [](double t) { return 3 * t * t - 3; }};
  Curve conic{[](double t) { return square((t - 1) / (t + 2)); },
              [](double t) { return 6 * (t - 1) / std::pow(t + 2, 3); }};
  const auto first_interpolated = [](Curve& curve, const std::string& method) {
    curve.minimize(method.c_str(), 0, 3, 1e-9);
    return curve.trials.at(method == "parabolic" ? 3 : 2);
  };
  for (const std::string method : {"parabolic", "quadratic", "secant", "cubic", "conic"}) {
    EXPECT_NEAR(first_interpolated(parabola, method), 1, 1e-14) << method;
    EXPECT_EQ(std::abs(first_interpolated(cubic, method) - 1) < 1e-14, method == "cubic") << method;
    EXPECT_EQ(std::abs(first_interpolated(conic, method) - 1) < 1e-14, method == "conic") << method;
  }
  // From 1.5 and 0.75, the slopes 3.75 and -1.3125 vanish at 17/18; the values give 31/32.
  EXPECT_NEAR(first_interpolated(cubic, "secant"), 17.0 / 18, 1e-14);
  EXPECT_NEAR(first_interpolated(cubic, "quadratic"), 31.0 / 32, 1e-14);
}

TEST(IntervalSearch, BracketingTurnsRoundAndDoubles) {
  Curve curve = exponential_curve();
  double lower = 0;
  double upper = 0;
  must(cordon_bracket_minimum(Curve::call_value, &curve, 8, 1, &lower, &upper));
  EXPECT_EQ(curve.trials, (Vector{8, 9, 7, 5, 1, -7}));
  EXPECT_EQ((Vector{lower, upper}), (Vector{-7, 5}));
  Curve slope{[](double t) { return t; }};
  EXPECT_EQ(cordon_bracket_minimum(Curve::call_value, &slope, 0, 1, &lower, &upper), CORDON_UNBOUNDED);
}

// x1⁴ + x1² + x2² from (1, 1) along (-3, -1).
Curve exercise_2_6() {
  return {[](double t) { return std::pow(1 - 3 * t, 4) + square(1 - 3 * t) + square(1 - t); },
          [](double t) { return -12 * std::pow(1 - 3 * t, 3) - 6 * (1 - 3 * t) - 2 * (1 - t); }};
}

TEST(StepRule, Exercise2_6) {
  Curve curve = exercise_2_6();
  EXPECT_EQ(curve.search("wolfe", 0.5, 0.1, 0.5), 0.5);
  EXPECT_LT(curve.search("wolfe", 1, 0.1, 0.5), 1);
  // The slope at 0.1 is -10.116, just below half of -20.
  EXPECT_GT(curve.search("wolfe", 0.1, 0.1, 0.5), 0.1);
}

TEST(StepRule, EachMeetsItsOwnConditionsFromAnyFirstTrial) {
  Curve curve = exercise_2_6();
  const auto share = [&](double t) { return (curve.value(t) - 3) / (-20 * t); };
  for (const double first : {1e-6, 0.6, 1e3}) {
    EXPECT_GE(share(curve.search("backtracking", first, 0.1)), 0.1);
    const double halved = curve.search("armijo", first, 0.1);
    EXPECT_TRUE(share(halved) >= 0.1 && (halved == first || share(2 * halved) < 0.1));
    const double doubled = curve.search("doubling", first, 0.1);
    EXPECT_TRUE(share(doubled) >= 0.1 && share(2 * doubled) < 0.1);
    EXPECT_NEAR(share(curve.search("goldstein", first, 0.4)), 0.5, 0.1);
    EXPECT_GE(curve.slope(curve.search("wolfe", first, 0, 0.1)), -2);
    EXPECT_NEAR(curve.slope(curve.search("strong_wolfe", first, 0, 0.1)), 0, 2);
    EXPECT_NEAR(curve.slope(curve.search("exact", first)), 0, 1e-7);
    EXPECT_EQ(curve.search("none", first), first);
  }
  EXPECT_EQ(curve.search("wolfe", 0.6, 0, 0.1), 0.6);
}

TEST(OneDimension, BadInputIsNamedAndChangesNothing) {
  Curve curve = exponential_curve();
  double t = 7;
  const auto minimize = [&](const char* method, double lower, double tolerance) {
    return cordon_minimize_on_interval(method, Curve::call_value, nullptr, &curve, lower, 1, tolerance, &t,
                                       nullptr);
  };
  EXPECT_ERROR(minimize("fibonaci", 0, 0), CORDON_ERROR_OPTION, "fibonacci");
  EXPECT_ERROR(minimize("cubic", 2, 0), CORDON_ERROR_ARGUMENT, "exceeds");
  EXPECT_ERROR(minimize("cubic", -kInfinity, 0), CORDON_ERROR_ARGUMENT, "lower");
  EXPECT_ERROR(minimize("cubic", 0, kNaN), CORDON_ERROR_ARGUMENT, "tolerance");
  curve.value = [](double) { return kNaN; };
  EXPECT_ERROR(minimize("cubic", 0, 0), CORDON_ERROR_START, "no value");
  curve.value = [](double x) { return x; };
  EXPECT_ERROR(cordon_line_search("armijo", Curve::call_value, nullptr, &curve, 0, 0, &t, nullptr),
               CORDON_ERROR_START, "must be negative");
  const auto stop = [](Index, const double*, double*, void*) { return CORDON_STOP; };
  EXPECT_EQ(cordon_line_search("armijo", stop, nullptr, nullptr, 0, 0, &t, nullptr), CORDON_STOPPED);
  EXPECT_EQ(t, 7);
}

DenseMatrix factors_of(const DenseMatrix& a) {
  DenseMatrix factors;
  for (Index n = 0; n < a.rows(); ++n) {
    DenseMatrix grown(n + 1, n + 1);
    must(cordon_ldl_append(n, factors.data(), a.column(n).data(), grown.data()));
    factors = grown;
  }
  return factors;
}

double entry_of_product(const DenseMatrix& ldl, Index i, Index j) {
  double sum = 0;
  for (Index k = 0; k <= std::min(i, j); ++k)
    sum += (i == k ? 1 : ldl(i, k)) * ldl(k, k) * (j == k ? 1 : ldl(j, k));
  return sum;
}

TEST(FactorUpdates, FactorsMultiplyToTheChangedMatrix) {
  Random random(3);
  const DenseMatrix a = random.with_eigenvalues({5, 6, 7, 8, 9});
  const Vector u = random.vector(5);
  const Vector v = random.vector(5);
  DenseMatrix ldl = factors_of(a);
  must(cordon_ldl_update(5, ldl.data(), 2, u.data(), nullptr));
  must(cordon_ldl_update(5, ldl.data(), -1, v.data(), nullptr));
  must(cordon_ldl_update(5, ldl.data(), -0.5, u.data(), v.data()));
  EXPECT_ERROR(cordon_ldl_update(5, ldl.data(), -100, u.data(), nullptr), CORDON_ERROR_INDEFINITE,
               "definite");
  DenseMatrix smaller(4, 4);
  EXPECT_ERROR(cordon_ldl_remove(5, ldl.data(), 5, smaller.data()), CORDON_ERROR_ARGUMENT, "position");
  must(cordon_ldl_remove(5, ldl.data(), 1, smaller.data()));
  for (const Index i : {0, 2, 3, 4}) {
    for (const Index j : {0, 2, 3, 4}) {
      const double expected = a(i, j) + 2 * u[i] * u[j] - v[i] * v[j] - (u[i] * v[j] + v[i] * u[j]) / 2;
      EXPECT_NEAR(entry_of_product(smaller, i - (i > 0), j - (j > 0)), expected, 1e-13);
    }
  }
}

TEST(FactorUpdates, QrStaysOrthogonalAndTriangular) {
  Random random(4);
  for (const Index n : {2, 4, 6}) {
    DenseMatrix q = random.orthogonal(4);
    DenseMatrix r(4, n);
    DenseMatrix expected(4, n);
    for (int update = 0; update < 5; ++update) {
      const Vector u = random.vector(4);
      const Vector v = random.vector(n);
      must(cordon_qr_update(4, n, q.data(), r.data(), u.data(), v.data()));
      for (Index j = 0; j < n; ++j) add_scaled(expected.column(j), v[j], u);
    }
    for (Index j = 0; j < n; ++j) {
      EXPECT_LT(distance(times(q, r.column(j)), expected.column(j)), 1e-14);
      EXPECT_NEAR(norm(r.column(j).first(std::min<Index>(j + 1, 4))), norm(expected.column(j)), 1e-14);
    }
  }
}

}  // namespace
}  // namespace cordon::test
