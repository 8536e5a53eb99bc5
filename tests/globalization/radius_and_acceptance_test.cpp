#include <gtest/gtest.h>

#include <utility>

#include "globalization/trust_region_loop.hpp"

namespace cordon::test {
namespace {

// A merit along one line, for the rules to judge.
class LineModel final : public Model {
 public:
  KktErrors errors() override { return {}; }
  double merit() const override { return value; }
  double first_radius() override { return 2; }
  Step propose(double /*radius*/) override { return {}; }
  double try_step(double fraction) override { return decrease(fraction); }
  bool accept() override { return true; }

  double value = 10;
  std::function<double(double)> decrease;
};

constexpr Step kUnitStep{.length = 1, .decrease = 1, .on_boundary = true, .slope = -2};

double radius_after(RadiusRule&& rule, const Trial& trial) {
  LineModel model;
  rule.start(model);
  rule.resize(kUnitStep, trial);
  return rule.radius();
}

Trial with_ratio(double ratio) { return {ratio > 0, ratio, ratio}; }

TEST(RadiusRules, ClassicalShrinksToTheMinimumOfTheParabola) {
  // The merit changes by -2 t + 4 t^2 along the step.
  EXPECT_DOUBLE_EQ(radius_after(ClassicalRadius(), with_ratio(-2)), 0.25);
  EXPECT_DOUBLE_EQ(radius_after(ClassicalRadius(), with_ratio(0.5)), 2);
  EXPECT_GT(radius_after(ClassicalRadius(), with_ratio(0.95)), 2);
}

TEST(RadiusRules, HeiRisesWithTheRatioAndJumpsOverTheStepsLength) {
  double before = 0;
  for (const double ratio : {-5.0, 0.0, 0.24, 0.25, 1.0, 9.0}) {
    const double radius = radius_after(HeiRadius(), with_ratio(ratio));
    EXPECT_GT(radius, before);
    EXPECT_EQ(radius > 1, ratio >= 0.25);
    before = radius;
  }
}

TEST(RadiusRules, FanYuanVanishesWithItsMeasure) {
  double measure = 10;
  EXPECT_DOUBLE_EQ(
      radius_after(ProportionalRadius([&] { return std::exchange(measure, 1e-3); }), with_ratio(1)), 2e-4);
}

TEST(RadiusRules, RetrospectiveGoesByTheNewModel) {
  const auto seeing = [](double curvature) {
    return RetrospectiveRadius([=] { return RetrospectiveRadius::Hindsight{0, curvature, 1}; });
  };
  EXPECT_DOUBLE_EQ(radius_after(seeing(0.2), with_ratio(0.1)), 2.5);
  EXPECT_DOUBLE_EQ(radius_after(seeing(200), with_ratio(1)), 0.25);
}

TEST(RadiusRules, AdaptiveRestartsAfterSuccessAndShrinksByPowers) {
  EXPECT_DOUBLE_EQ(radius_after(AdaptiveRadius([] { return 2; }), with_ratio(0.1)), 2);
  EXPECT_DOUBLE_EQ(radius_after(AdaptiveRadius([] { return 2; }), with_ratio(-1)), 2 * std::pow(0.75, 3));
}

TEST(RadiusRules, CappedDoublesUpToItsCap) {
  EXPECT_DOUBLE_EQ(radius_after(CappedRadius(), with_ratio(1)), 100);
  EXPECT_DOUBLE_EQ(radius_after(CappedRadius(), with_ratio(0.1)), 0.25);
}

TEST(AcceptanceRules, OnlyNonmonotoneAllowsARiseAndNeverAboveTheRecentWorst) {
  LineModel model;
  NonmonotoneAcceptance rule;
  model.decrease = [](double) { return 4; };
  ASSERT_TRUE(rule.judge(model, kUnitStep).accepted);
  model.value = 6;
  model.decrease = [](double) { return -5; };
  EXPECT_FALSE(rule.judge(model, kUnitStep).accepted);
  model.decrease = [](double) { return -1; };
  EXPECT_TRUE(rule.judge(model, kUnitStep).accepted);
  EXPECT_FALSE(MonotoneAcceptance().judge(model, kUnitStep).accepted);
}

TEST(AcceptanceRules, BacktrackingTakesPartOfARejectedStep) {
  LineModel model;
  model.decrease = [](double t) { return 2 * t - 4 * t * t; };
  const Trial trial = BacktrackingAcceptance().judge(model, kUnitStep);
  EXPECT_TRUE(trial.accepted);
  EXPECT_DOUBLE_EQ(trial.fraction, 0.25);
}

}  // namespace
}  // namespace cordon::test
