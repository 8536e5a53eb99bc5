#include "problem/certificate.hpp"

#include <gtest/gtest.h>

#include "problem/scaling_estimate.hpp"

namespace cordon::test {
namespace {

using Kind = Shortfall::Test;

// A point of unit size with a cost of 1, and with unit curvature along each variable.
struct Case {
  explicit Case(Vector slopes) : gradient(std::move(slopes)) {}

  Certificate certify(const Scaling* user_units = nullptr) const {
    const Scaling same;
    Vector cost_gradient = cost_slopes.empty() ? gradient : cost_slopes;
    Vector terms(x.size());
    for (std::size_t j = 0; j < x.size(); ++j)
      terms[j] = std::abs(cost_gradient[j]) + std::abs(gradient[j] - cost_gradient[j]);
    const Vector row_terms(rows.size(), 1);
    const Vector row_tolerances(rows.size(), 1e-8);
    return cordon::certify({bounds, x, cost, cost_gradient, gradient, limits, rows, multipliers, {}},
                           {.terms = terms,
                            .variations = variations,
                            .noise = noise,
                            .row_terms = row_terms,
                            .row_tolerances = row_tolerances,
                            .first_cost = 1},
                           tolerances, user_units != nullptr ? user_units : &same);
  }

  void add_row(double value, double multiplier) {  // which must not be negative
    const double zero = 0;
    limits = Box(1, &zero, nullptr);
    rows = {value};
    multipliers = {multiplier};
    cost_slopes = Vector(x.size(), 1);
  }

  Vector gradient;
  Vector x = Vector(gradient.size(), 1);
  Vector variations = x;
  Vector cost_slopes;
  Vector noise;
  double cost = 1;
  Box bounds;
  Box limits;
  Vector rows;
  Vector multipliers;
  Tolerances tolerances;
};

TEST(Certificate, FollowsTheAbsoluteTolerance) {
  EXPECT_TRUE(Case({0, 0.9e-8}).certify().holds());
  Case missed({0, 3e-8});
  EXPECT_EQ(missed.certify().worst.test, Kind::stationarity);
  EXPECT_EQ(missed.certify().worst.index, 1);
  EXPECT_DOUBLE_EQ(missed.certify().worst.excess, 3);
  missed.tolerances.optimality = 1e-7;
  EXPECT_TRUE(missed.certify().holds());
}

TEST(Certificate, ReportsInTheUsersUnits) {
  const Scaling units{.variables = {4, 0.25}, .cost = 8};
  EXPECT_DOUBLE_EQ(Case({1e-3, 1e-3}).certify(&units).stationarity, 32e-3);
}

TEST(Certificate, TinyUnitsExcuseNothing) {
  const Scaling units{.cost = 0x1p-40};
  const Certificate certificate = Case({0.5}).certify(&units);
  EXPECT_LT(certificate.stationarity, 1e-8);
  EXPECT_EQ(certificate.worst.test, Kind::gain);
}

TEST(Certificate, HugeUnitsAskForNothingBelowTheNoise) {
  const Scaling units{.cost = 0x1p40};
  Case rounded({1e-14});
  EXPECT_FALSE(rounded.certify(&units).holds());
  rounded.noise = {2e-14};
  EXPECT_TRUE(rounded.certify(&units).holds());
  // Noise is no excuse for a slope that matters.
  rounded.gradient = rounded.noise = {1e-2};
  EXPECT_FALSE(rounded.certify(&units).holds());
}

TEST(Certificate, JudgesEachVariableAlone) {
  const Vector lower{1, -kInfinity};
  Case steep({1e12, 1e-2});
  steep.bounds = Box(2, lower.data(), nullptr);
  steep.add_row(50, 0);
  steep.cost_slopes = steep.gradient;
  EXPECT_EQ(steep.certify().worst.index, 1);
  steep.gradient[1] = steep.cost_slopes[1] = 0;
  EXPECT_TRUE(steep.certify().holds());
}

TEST(Certificate, ASlopeThatNothingCancelsIsNamedHoweverSmall) {
  Case level({1e-12});
  level.variations = {0};
  EXPECT_EQ(level.certify().worst.test, Kind::cancellation);
}

TEST(Certificate, PricesSlacksAndViolations) {
  Case priced({0});
  priced.add_row(0, -1);
  EXPECT_TRUE(priced.certify().holds());
  priced.add_row(5e-9, -1e3);
  EXPECT_EQ(priced.certify().worst.test, Kind::gap);
  priced.add_row(-5e-9, -1e3);
  EXPECT_EQ(priced.certify().worst.test, Kind::gap);
  priced.add_row(-5e-8, -1);
  EXPECT_EQ(priced.certify().worst.test, Kind::feasibility);
  priced.add_row(0, 1);
  EXPECT_EQ(priced.certify().worst.test, Kind::complementarity);
}

TEST(Certificate, NothingPassesThatIsNotANumber) { EXPECT_FALSE(Case({kNaN}).certify().holds()); }

TEST(Certificate, ARowIsHeldToItsTermsAndToTheToleranceButNotBelowRounding) {
  const auto tolerance = [](double unit) {
    return unit * row_tolerance({1, 1, 1, unit}, 1e-8, Margin::waived);
  };
  EXPECT_DOUBLE_EQ(tolerance(1), 1e-8);
  EXPECT_LT(tolerance(1e-10), 1e-17);
  EXPECT_GT(tolerance(1e12), 1e12 * kEpsilon);
  EXPECT_LT(tolerance(1e12), 1e14 * kEpsilon);
}

TEST(ScalingEstimate, LeavesModerateSizesAndFindsTheOthers) {
  const Box none;
  const auto units_at = [&](const Vector& sizes) {
    const Vector x{2 * sizes[0], -3 * sizes[1]};
    const Vector slopes{1 / sizes[0], 4 / sizes[1]};
    return estimate_variable_units({.bounds = none, .x = x, .cost = 5, .slopes = slopes, .limits = none});
  };
  EXPECT_TRUE(units_at({0.1, 10}).empty());
  EXPECT_EQ(units_at({0x1p-30, 0x1p30}), (Vector{0x1p-29, 0x1p32}));
}

TEST(ScalingEstimate, AVariableAtZeroTakesItsSizeFromItsSlope) {
  const Box none;
  const Vector x{1, 0};
  const Vector slopes{1, 0x1p20};
  EXPECT_EQ(estimate_variable_units({.bounds = none, .x = x, .cost = 1, .slopes = slopes, .limits = none}),
            (Vector{1, 0x1p-20}));
}

}  // namespace
}  // namespace cordon::test
