// Any callback may fail at any call, in any way.
#include "hardening/trials.hpp"

namespace cordon::test {
namespace {

enum class Mishap { nan, infinity, minus_infinity, undefined, stop, unknown_code, exception };

struct Sabotage {
  Mishap mishap;
  Index first_call;  // from 1
  bool lasts;
  Index calls = 0;

  bool has_struck() const { return calls >= first_call; }
  bool ends_the_solve() const { return mishap >= Mishap::stop; }

  int strike(Span output) {
    if (++calls < first_call || (calls > first_call && !lasts)) return CORDON_OK;
    if (mishap == Mishap::exception) throw std::runtime_error("the mesh folded");
    if (mishap > Mishap::minus_infinity) {
      fill(output, -12345);  // what a callback leaves behind must not be believed
      return mishap == Mishap::undefined ? CORDON_UNDEFINED : mishap == Mishap::stop ? CORDON_STOP : 77;
    }
    if (!output.empty()) {
      output[calls % output.size()] = mishap == Mishap::nan        ? kNaN
                                      : mishap == Mishap::infinity ? kInfinity
                                                                   : -kInfinity;
    }
    return CORDON_OK;
  }
};

// The monitor counts as one more callback.
Answer solve_under(Sabotage& sabotage, PosedProblem& posed, cordon_options* options) {
  posed.after_call = [&](View x, Span output) {
    if (!x.empty() && !posed.planted.is_inside_bounds(x)) ADD_FAILURE() << "a callback saw a bad point";
    return sabotage.strike(output);
  };
  const auto monitor = [](const cordon_result*, void* user) {
    return static_cast<Sabotage*>(user)->strike({});
  };
  must(cordon_options_set_monitor(options, sabotage.first_call % 3 == 0 ? +monitor : nullptr, &sabotage));
  return solve(posed, options);
}

void expect_fitting_status(const Sabotage& sabotage, const Answer& answer) {
  if (sabotage.has_struck() && sabotage.ends_the_solve()) {
    EXPECT_EQ(answer.status, sabotage.mishap == Mishap::stop ? CORDON_STOPPED : CORDON_ERROR_CALLBACK)
        << answer.why();
    EXPECT_EQ(sabotage.calls, sabotage.first_call) << "a callback ran after the end";
  } else {
    EXPECT_TRUE(answer.status >= 0 || answer.status == CORDON_ERROR_START) << answer.why();
    EXPECT_NE(answer.status, CORDON_STOPPED);
  }
}

void expect_mishaps_are_survived(PosedProblem& posed, cordon_options* options, Dice& dice) {
  Sabotage harmless{Mishap::nan, std::numeric_limits<Index>::max(), false};
  if (solve_under(harmless, posed, options).status == CORDON_ERROR_UNSUPPORTED) return;
  for (int k = 0; k < 14; ++k) {
    // The first calls and the last are the most varied.
    const Index early = dice.below(std::min<Index>(harmless.calls, 12));
    const std::array calls{1 + early, 1 + dice.below(harmless.calls), harmless.calls - early};
    Sabotage sabotage{static_cast<Mishap>(k % 7), dice.one_of(calls), dice.below(3) == 0};
    const Answer answer = solve_under(sabotage, posed, options);
    SCOPED_TRACE(testing::Message() << "mishap " << k % 7 << (sabotage.lasts ? " from call " : " at call ")
                                    << sabotage.first_call);
    expect_fitting_status(sabotage, answer);
    EXPECT_TRUE(is_truthful(posed, answer));
  }
}

class FailingCallbacks : public testing::TestWithParam<Entry> {};

TEST_P(FailingCallbacks, LeaveATruthfulStatusAndAUsableOrUntouchedX) {
  for_each_trial(GetParam(), {.automatic = 60, .method = 6, .choice = 1, .evaluations = 400},
                 expect_mishaps_are_survived);
}

// The commonest mistake in a callback. Every slope of the cost then points uphill.
TEST_P(FailingCallbacks, WithSlopesOfTheWrongSignEndSoonAndClaimNoFalseSuccess) {
  const auto trial = [](PosedProblem& posed, cordon_options* options, Dice&) {
    posed.slope_sign = -1;
    must(cordon_options_set(options, "max_iterations", "5000"));
    const Answer answer = solve(posed, options);
    EXPECT_NE(answer.status, CORDON_ITERATION_LIMIT);
    EXPECT_NE(answer.status, CORDON_EVALUATION_LIMIT);
    // The way into the feasible set may end where the cost is greatest, which these slopes do certify.
    if (!posed.planted.linear.empty() || !posed.planted.nonlinear.empty()) return;
    EXPECT_TRUE(is_truthful(posed, answer));
  };
  for_each_trial(GetParam(), {.automatic = 32, .method = 2, .choice = 1, .evaluations = 50'000}, trial);
}

INSTANTIATE_TEST_SUITE_P(Registry, FailingCallbacks, testing::ValuesIn(all_methods_and_choices()));

}  // namespace
}  // namespace cordon::test
