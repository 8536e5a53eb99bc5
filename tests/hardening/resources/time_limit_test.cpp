// max_seconds holds within one factorization or callback, by a clock that counts them.
#include "hardening/resources/instruments.hpp"
#include "hardening/trials.hpp"

namespace cordon::test {
namespace {

void expect_time_limit_holds(PosedProblem& posed, cordon_options* options, Dice& dice) {
  Index last_callback = 0;
  const auto ticks_of_solve = [&](Answer& answer) {
    work_clock.ticks = 0;
    answer = solve(posed, options);
    return work_clock.ticks;
  };
  // Consecutive callbacks at one point, such as f and c, are one evaluation.
  Vector last_x;
  posed.after_call = [&](View x, Span) {
    if (x.empty() || (std::ranges::equal(x, last_x) && last_callback == work_clock.ticks)) return CORDON_OK;
    last_x.assign(x.begin(), x.end());
    last_callback = ++work_clock.ticks;
    return CORDON_OK;
  };
  Answer answer;
  const Index whole = ticks_of_solve(answer);
  for (int k = 0; k < 4 && answer.status >= 0 && posed.supplied != Supplied::batches; ++k) {
    const Index limit = 1 + dice.below(whole);
    must(cordon_options_set_integer(options, "max_seconds", limit));
    EXPECT_LE(ticks_of_solve(answer), limit + 1) << answer.why();
    EXPECT_TRUE(is_truthful(posed, answer));
  }
}

class TimeLimit : public testing::TestWithParam<Entry> {};

// Smaller matrices are not factored by LAPACK.
TEST_P(TimeLimit, IsOverrunByOneFactorizationAtMost) {
  for_each_trial(GetParam(), {.automatic = 32, .method = 2, .choice = 1, .evaluations = 60, .variables = 24},
                 expect_time_limit_holds);
}

INSTANTIATE_TEST_SUITE_P(Registry, TimeLimit, testing::ValuesIn(all_methods_and_choices()));

}  // namespace
}  // namespace cordon::test
