// A handle allocates only while it warms up, and leaks nothing however it ends.
#include "hardening/resources/instruments.hpp"
#include "hardening/trials.hpp"

namespace cordon::test {
namespace {

TEST(HandleMemory, LaterSolvesAllocateNothing) {
  Index solves = 0;
  for (const char* method : {"trust_region", "least_squares", "sqp"}) {
    for (const Index variables : {0, 40}) {
      for_each_trial(entry_of(method), {.method = 16, .evaluations = 3000, .variables = variables},
                     [&](PosedProblem& posed, cordon_options* options, Dice& dice) {
                       must(cordon_options_set_integer(options, "warm_start", dice.below(2)));
                       const Handle handle(posed.handle(), options);
                       Vector x = posed.planted.start;
                       if (cordon_solver_solve(handle.get(), x.data(), nullptr) < 0) return;
                       const Index before = heap.allocations;
                       for (int k = 0; k < 3; ++k, ++solves) {
                         for (std::size_t j = 0; j < x.size(); ++j)
                           x[j] = posed.planted.start[j] * dice.between(0.8, 1.2);
                         cordon_solver_update(handle.get(), posed.handle(), options);
                         cordon_solver_solve(handle.get(), x.data(), nullptr);
                       }
                       EXPECT_EQ(heap.allocations - before, 0);
                     });
    }
  }
  EXPECT_GT(solves, 200);
}

TEST(HandleMemory, UpdatesWithNewPatternsDoNotPileUp) {
  Client client(3);
  client.objective([](View x) { return dot(x, x); });
  Handle handle(client);
  const Indices places{0, 1};
  const Vector ones{1, 1};
  const auto live_bytes_after = [&](int updates) {
    for (int k = 0; k < updates; ++k) {
      must(cordon_problem_set_linear_constraints(client.handle(), 2, ones.data(), ones.data(),
                                                 CORDON_COORDINATE, 2, places.data(), places.data(),
                                                 ones.data()));
      handle.update(client);
      handle.solve({0, 0, 1});
    }
    return heap.live_bytes;
  };
  const Index settled = live_bytes_after(100);
  EXPECT_NEAR(live_bytes_after(300), settled, 2000);
}

TEST(HandleMemory, DestroyingInMidSolveLeaksNothing) {
  for (const Entry& entry : all_methods()) {
    for_each_trial(entry, {.automatic = 8, .method = 1, .evaluations = 40},
                   [](PosedProblem& posed, const cordon_options* options, Dice& dice) {
                     solve(posed, options);
                     const Responder responder(posed.handle());
                     const Index before = heap.live_bytes;
                     {
                       const Handle handle(posed.handle(), options);
                       Vector x = posed.planted.start;
                       const cordon_result* request = nullptr;
                       int status = cordon_solver_solve(handle.get(), x.data(), &request);
                       for (Index left = dice.below(20); left > 0 && status == CORDON_PENDING; --left) {
                         Vector values(static_cast<std::size_t>(real_of(request, "count")));
                         status = cordon_solver_reply(handle.get(), responder(request, values),
                                                      std::ssize(values), values.data(), &request);
                       }
                     }
                     EXPECT_EQ(heap.live_bytes, before);
                   });
  }
}

TEST(HandleMemory, AFailedAllocationLeavesTheHandleUsable) {
  for_each_trial(entry_of("auto"), {.automatic = 12, .evaluations = 60},
                 [](PosedProblem& posed, const cordon_options* options, Dice& dice) {
                   const Answer once = solve(posed, options);
                   if (once.status < 0) return;
                   Handle handle(posed.handle(), options);
                   Vector x = posed.planted.start;
                   heap.failing_allocation = heap.allocations + 1 + dice.below(20);
                   const int status = cordon_solver_solve(handle.get(), x.data(), nullptr);
                   heap.failing_allocation = -1;
                   EXPECT_EQ(status, CORDON_ERROR_MEMORY);
                   EXPECT_EQ(x, posed.planted.start);
                   EXPECT_TRUE(have_same_bits(bits_of(handle.solve(x)), bits_of(once)));
                 });
}

}  // namespace
}  // namespace cordon::test
