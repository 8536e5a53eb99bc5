// Every method behaves through a handle, and by stepping, as it does through cordon_solve.
#include "hardening/trials.hpp"

namespace cordon::test {
namespace {

class ThroughAHandle : public testing::TestWithParam<Entry> {};

constexpr Schedule kHandleSchedule{.automatic = 40, .method = 4, .choice = 0, .evaluations = 200};

TEST_P(ThroughAHandle, EachSolveGivesTheBitsOfCordonSolve) {
  for_each_trial(GetParam(), kHandleSchedule, [](PosedProblem& posed, cordon_options* options, Dice&) {
    const Answer once = solve(posed, options);
    Handle handle(posed.handle(), options);
    EXPECT_TRUE(have_same_bits(bits_of(handle.solve(posed.planted.start)), bits_of(once)));
    handle.solve(once.x);
    EXPECT_TRUE(have_same_bits(bits_of(handle.solve(posed.planted.start)), bits_of(once)));
  });
}

TEST_P(ThroughAHandle, SteppingTakesThePathOfCallbacks) {
  for_each_trial(GetParam(), kHandleSchedule, [](PosedProblem& posed, cordon_options* options, Dice&) {
    Vector path;
    posed.after_call = [&](View x, Span) { return path.insert(path.end(), x.begin(), x.end()), CORDON_OK; };
    const Answer called = solve(posed, options);
    const Vector called_path = std::exchange(path, {});
    const Responder responder(posed.handle());
    Handle handle(posed.handle(), options);
    handle.respond = std::cref(responder);
    EXPECT_TRUE(have_same_bits(bits_of(handle.solve(posed.planted.start)), bits_of(called)));
    EXPECT_TRUE(have_same_bits(path, called_path));
  });
}

TEST_P(ThroughAHandle, AWarmSolveIsTruthfulFromAnyStart) {
  for_each_trial(GetParam(), kHandleSchedule, [](PosedProblem& posed, cordon_options* options, Dice&) {
    must(cordon_options_set(options, "warm_start", "true"));
    Handle handle(posed.handle(), options);
    const Answer first = handle.solve(posed.planted.start);
    if (first.status < 0) return;
    EXPECT_TRUE(is_truthful(posed, handle.solve(first.x)));
    EXPECT_TRUE(is_truthful(posed, handle.solve(posed.planted.start)));
  });
}

INSTANTIATE_TEST_SUITE_P(Registry, ThroughAHandle, testing::ValuesIn(all_methods()));

}  // namespace
}  // namespace cordon::test
