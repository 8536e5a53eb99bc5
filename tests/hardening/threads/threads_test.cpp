// Threads may share a problem and options, a callback may start a solve, and neither changes a bit.
#include <latch>
#include <thread>

#include "hardening/trials.hpp"

namespace cordon::test {
namespace {

constexpr int kThreads = 8;

// Runs the work on all the threads at once.
void in_parallel(const std::function<void(int thread)>& work) {
  std::latch ready(kThreads);
  std::vector<std::jthread> threads;
  threads.reserve(kThreads);
  for (int k = 0; k < kThreads; ++k) {
    threads.emplace_back([&, k] {
      ready.arrive_and_wait();
      work(k);
    });
  }
}

// This comes first, so that the threads race for whatever the library builds on first use.
TEST(Threads, EachHasItsOwnLastError) {
  in_parallel([](int thread) {
    const std::string name = "option_" + std::to_string(thread);
    const OwnedOptions options = options_of({});
    for (int k = 0; k < 20; ++k) {
      EXPECT_ERROR(cordon_options_set(options.get(), name.c_str(), "1"), CORDON_ERROR_OPTION, name);
      must(cordon_method_describe(k, nullptr, nullptr, nullptr, nullptr));
    }
  });
}

constexpr Schedule kShortSolves{.automatic = 16, .method = 2, .choice = 0, .evaluations = 30};

TEST(Threads, ShareAProblemAndOptionsAndGetTheSameBits) {
  for (const Entry& entry : all_methods())
    for_each_trial(entry, kShortSolves, [](PosedProblem& posed, const cordon_options* options, Dice&) {
      std::array<Answer, kThreads> answers;
      in_parallel([&](int thread) { answers.at(thread) = solve(posed, options); });
      const Vector alone = bits_of(solve(posed, options));
      for (const Answer& answer : answers) EXPECT_TRUE(have_same_bits(bits_of(answer), alone));
    });
}

TEST(Threads, ACallbackMaySolveTheSameProblem) {
  for (const Entry& entry : all_methods())
    for_each_trial(entry, kShortSolves, [](PosedProblem& posed, const cordon_options* options, Dice&) {
      const Vector alone = bits_of(solve(posed, options));
      int calls = 0;
      bool is_inside = false;
      posed.after_call = [&](View, Span) {
        if (is_inside || ++calls % 4 != 2 || calls > 8) return CORDON_OK;
        is_inside = true;
        EXPECT_TRUE(have_same_bits(bits_of(solve(posed, options)), alone));
        is_inside = false;
        return CORDON_OK;
      };
      EXPECT_TRUE(have_same_bits(bits_of(solve(posed, options)), alone));
    });
}

TEST(Threads, ReadOneResultAtOnce) {
  const PosedProblem posed(PlantedProblem(shape_named("robust fit"), 1), Supplied::gradients);
  const Vector expected = solve(posed, nullptr).array("standard_errors");
  const Answer shared = solve(posed, nullptr);
  in_parallel([&](int) { EXPECT_EQ(shared.array("standard_errors"), expected); });
}

TEST(Threads, ASteppedSolveMayGoOnInAnotherThread) {
  for_each_trial(entry_of("auto"), kShortSolves,
                 [](PosedProblem& posed, const cordon_options* options, Dice&) {
                   const Answer called = solve(posed, options);
                   const Responder responder(posed.handle());
                   const Handle handle(posed.handle(), options);
                   Vector x = posed.planted.start;
                   const cordon_result* shown = nullptr;
                   int status = cordon_solver_solve(handle.get(), x.data(), &shown);
                   while (status == CORDON_PENDING) {
                     std::thread([&] {
                       Vector values(static_cast<std::size_t>(real_of(shown, "count")));
                       status = cordon_solver_reply(handle.get(), responder(shown, values),
                                                    std::ssize(values), values.data(), &shown);
                     }).join();
                   }
                   ASSERT_EQ(status, called.status);
                   EXPECT_TRUE(have_same_bits(array_of(shown, "x"), called.x));
                 });
}

}  // namespace
}  // namespace cordon::test
