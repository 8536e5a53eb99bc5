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
  const auto scale_variables = [](PlantedProblem& p, Dice& dice, double spread) {
    Vector factors(p.shape.n);
    for (double& factor : factors) factor = std::pow(spread, dice.between(-1, 1));
    p.scale_variables(factors);
  };
  for (const int power : {4, 8}) {
    const double spread = std::pow(10.0, power);
    const std::string size = "1e" + std::to_string(power);
    disguises.push_back({"cost*" + size, [=](PlantedProblem& p, Dice&) { p.scale_cost(spread); }});
    disguises.push_back({"cost/" + size, [=](PlantedProblem& p, Dice&) { p.scale_cost(1 / spread); }});
    disguises.push_back(
        {"rows within " + size, [=](PlantedProblem& p, Dice& dice) { p.scale_rows(spread, dice); }});
    disguises.push_back({"variables within " + size,
                         [=](PlantedProblem& p, Dice& dice) { scale_variables(p, dice, spread); }});
    disguises.push_back({"all within " + size, [=](PlantedProblem& p, Dice& dice) {
                           scale_variables(p, dice, spread);
                           p.scale_rows(spread, dice);
                           p.scale_cost(std::pow(spread, dice.between(-1, 1)));
                         }});
  }
  return disguises;
}

// These may end short of the certificate in any units, and must then say so. Wolfe's restarts crawl, and a
// penalty's inner solves spend the evaluations.
bool may_fall_short(const std::string& method) {
  return method == "conjugate_subgradient" || method == "penalty";
}

class Invariance : public testing::TestWithParam<Entry> {};

TEST_P(Invariance, WhatAMethodSolvesItSolvesInEveryDisguise) {
  const Entry& entry = GetParam();
  const auto trial = [&](PosedProblem& plain, cordon_options* options, Dice& dice) {
    if (solve(plain, options).status != CORDON_CONVERGED) return;
    // A large cost is solved to its rounding, where luck decides how long a line search on differences goes
    // on.
    if (entry.label == "steepest_descent") must(cordon_options_set(options, "max_evaluations", "12000"));
    for (const Disguise& disguise : all_disguises()) {
      PlantedProblem planted = plain.planted;
      disguise.apply(planted, dice);
      const PosedProblem posed(planted, plain.supplied, dice.one_of(kAllLayouts));
      must(cordon_problem_set_scales(posed.handle(), planted.units.data()));
      const Answer answer = solve(posed, options);
      SCOPED_TRACE(disguise.name);
      EXPECT_TRUE(is_truthful(posed, answer));
      // Fixed variables are bounds, which some methods refuse, and repeated rows leave a system no longer
      // square.
      const bool changes_class =
          disguise.name == "fixed" || (disguise.name == "repeated" && entry.label == "newton_krylov");
      if (changes_class && answer.status == CORDON_ERROR_UNSUPPORTED) continue;
      if (answer.status > 0 && may_fall_short(entry.label)) continue;
      EXPECT_EQ(answer.status, CORDON_CONVERGED) << posed.label() << ": " << answer.why();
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
      EXPECT_EQ(answer.status, CORDON_CONVERGED) << posed.label();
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
        EXPECT_TRUE(answer.status == CORDON_CONVERGED && is_at_solution(planted, answer))
            << disguise.name << ": " << posed.label() << ", " << planted.error(answer.x) << ": "
            << answer.why();
      }
    }
  }
}

}  // namespace
}  // namespace cordon::test
