// A problem in disguise has the same answer.
#include "hardening/trials.hpp"

namespace cordon::test {
namespace {

struct Disguise {
  std::string name;
  std::function<void(PlantedProblem&, Dice&)> apply;
};

std::vector<Disguise> all_disguises() {
  std::vector<Disguise> disguises{
      {"permuted", [](PlantedProblem& p, Dice& dice) { p.permute(dice); }},
      {"repeated", [](PlantedProblem& p, Dice&) { p.repeat_rows(); }},
      {"fixed", [](PlantedProblem& p, Dice& dice) { p.add_fixed_variables(dice), p.permute(dice); }}};
  for (const int power : {-8, -4, 4, 8}) {
    const double factor = std::pow(10.0, power);
    const std::string size = "*1e" + std::to_string(power);
    disguises.push_back({"cost" + size, [=](PlantedProblem& p, Dice&) { p.scale_cost(factor); }});
    disguises.push_back({"rows" + size, [=](PlantedProblem& p, Dice&) { p.scale_rows(factor); }});
    disguises.push_back(
        {"x" + size, [=](PlantedProblem& p, Dice&) { p.scale_variables(Vector(p.shape.n, factor)); }});
  }
  return disguises;
}

// The tolerances are absolute, so a careful user gives them in the units of the problem, and gives the
// scales.
void declare_units(const PosedProblem& posed, cordon_options* options) {
  const PlantedProblem& planted = posed.planted;
  const double slope_unit = planted.cost_unit / planted.units[0];
  must(cordon_problem_set_scales(posed.handle(), planted.units.data()));
  must(cordon_options_set_real(options, "tolerance", 1e-8 * std::min(1.0, slope_unit)));
  must(cordon_options_set_real(options, "feasibility_tolerance", 1e-8 * planted.row_unit));
}

// These weigh rows as they are given, against a penalty or a margin that starts at 1.
bool needs_rows_of_ordinary_size(const std::string& method) {
  return method == "niu_yuan" || method == "penalty" || method == "feasible" || method == "primal_dual_lp";
}

class Invariance : public testing::TestWithParam<Entry> {};

TEST_P(Invariance, WhatAMethodSolvesItSolvesInEveryDisguise) {
  const Entry& entry = GetParam();
  const auto trial = [&](PosedProblem& plain, cordon_options* options, Dice& dice) {
    if (solve(plain, options).status != CORDON_CONVERGED) return;
    for (const Disguise& disguise : all_disguises()) {
      PlantedProblem planted = plain.planted;
      disguise.apply(planted, dice);
      const PosedProblem posed(planted, plain.supplied, dice.one_of(kAllLayouts));
      declare_units(posed, options);
      const Answer answer = solve(posed, options);
      SCOPED_TRACE(disguise.name);
      EXPECT_TRUE(is_truthful(posed, answer));
      // Fixed variables are bounds, which some methods refuse.
      if (disguise.name == "fixed" && answer.status == CORDON_ERROR_UNSUPPORTED) continue;
      ASSERT_GE(answer.status, 0) << answer.why();
      if (planted.row_unit != 1 && needs_rows_of_ordinary_size(answer.text("method"))) continue;
      EXPECT_TRUE(is_at_solution(planted, answer)) << planted.error(answer.x) << " " << answer.why();
    }
  };
  for_each_trial(entry, {.automatic = 24, .method = 3, .choice = 0, .evaluations = 3000}, trial);
}

TEST_P(Invariance, EveryLayoutGivesTheSameAnswer) {
  const auto trial = [&](PosedProblem& plain, cordon_options* options, Dice&) {
    if (solve(plain, options).status != CORDON_CONVERGED) return;
    for (const int layout : kAllLayouts) {
      const PosedProblem posed(plain.planted, plain.supplied, layout);
      const Answer answer = solve(posed, options);
      EXPECT_TRUE(is_truthful(posed, answer));
      EXPECT_TRUE(answer.status >= 0 && is_at_solution(posed.planted, answer)) << posed.label();
    }
  };
  for_each_trial(GetParam(), {.automatic = 16, .method = 2, .choice = 0, .evaluations = 3000}, trial);
}

INSTANTIATE_TEST_SUITE_P(Registry, Invariance, testing::ValuesIn(all_methods()));

TEST(AutomaticChoice, FindsTheSameAnswerInAnyUnitsWithoutBeingToldThem) {
  Dice dice(1);
  for (const Shape& shape : all_shapes()) {
    for (const Disguise& disguise : all_disguises()) {
      for (Index round = 0; round < rounds(2); ++round) {
        PlantedProblem planted(shape, dice.below(1000));
        disguise.apply(planted, dice);
        const Supplied supplied = round % 2 == 0 ? Supplied::hessians : Supplied::gradients;
        const PosedProblem posed(planted, supplied, dice.one_of(kAllLayouts));
        const Answer answer = solve(posed, nullptr);
        EXPECT_TRUE(answer.status >= 0 && is_at_solution(planted, answer))
            << disguise.name << ": " << posed.label() << ", " << planted.error(answer.x) << ": "
            << answer.why();
      }
    }
  }
}

}  // namespace
}  // namespace cordon::test
