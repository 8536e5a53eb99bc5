// Iterations do not allocate, and any allocation may fail.
#include "hardening/resources/instruments.hpp"
#include "hardening/trials.hpp"

namespace cordon::test {
namespace {

// The chained Rosenbrock function, whose callbacks do not allocate.
void pose_chain(Client& client, Index n, const Client::Pattern& pattern) {
  client.bounds(Vector(n, -2), Vector(n, 2));
  client.objective([](View x) {
    double sum = 0;
    for (std::size_t i = 0; i + 1 < x.size(); ++i)
      sum += 100 * square(x[i + 1] - x[i] * x[i]) + square(1 - x[i]);
    return sum;
  });
  client.gradient([](View x, Span g) {
    for (std::size_t i = 0; i + 1 < x.size(); ++i) {
      g[i] += -400 * x[i] * (x[i + 1] - x[i] * x[i]) - 2 * (1 - x[i]);
      g[i + 1] += 200 * (x[i + 1] - x[i] * x[i]);
    }
  });
  client.hessian(nullptr, &pattern);
}

Client::Pattern tridiagonal_pattern(Index n) {
  Client::Pattern pattern;
  for (Index k = 0; k < 2 * n - 1; ++k) pattern.rows.push_back((k + 1) / 2), pattern.cols.push_back(k / 2);
  return pattern;
}

TEST(Allocation, IterationsAllocateNothingOnceTheWorkspacesAreSized) {
  constexpr Index kSize = 60;
  Client client(kSize);
  pose_chain(client, kSize, tridiagonal_pattern(kSize));
  for (Settings settings : std::vector<Settings>{{},
                                                 {{"algebra", "dense"}},
                                                 {{"curvature", "products"}},
                                                 {{"curvature", "hybrid"}},
                                                 {{"curvature", "lbfgs"}}}) {
    const auto count = [&](const char* iterations) {
      settings["max_iterations"] = iterations;
      const Index before = heap.allocations;
      EXPECT_EQ(client.solve(Vector(kSize, -1.2), settings).status, CORDON_ITERATION_LIMIT);
      return heap.allocations - before;
    };
    count("1");
    // The evaluator makes room for a point that is not the best only when it first meets one. The figures in
    // the reason may lengthen it by an allocation or two.
    EXPECT_LE(count("70"), count("35") + 2) << testing::PrintToString(settings);
  }
}

// The status of a call whose k-th allocation, from 1, fails.
template <class Call>
int with_failing_allocation(Index k, Call call) {
  heap.failing_allocation = heap.allocations + k;
  const int status = call();
  heap.failing_allocation = -1;
  return status;
}

TEST(Allocation, ASetterThatFailsLeavesTheProblemAsItWas) {
  constexpr Index kSize = 4;
  Client client(kSize);
  const Client::Pattern pattern = tridiagonal_pattern(kSize);
  pose_chain(client, kSize, pattern);
  const Vector start(kSize, 0.9);
  const Vector ones(kSize, 1);
  const auto untold = [](Index, const double*, Index, double*, void*) { return CORDON_STOP; };
  cordon_problem* problem = client.handle();
  const Index* rows = pattern.rows.data();
  const std::vector<std::function<int()>> setters{
      [&] { return cordon_problem_set_scales(problem, ones.data()); },
      [&] { return cordon_problem_set_bounds(problem, start.data(), ones.data()); },
      [&] {
        return cordon_problem_set_linear_constraints(problem, 2, start.data(), ones.data(), CORDON_COORDINATE,
                                                     3, rows, rows, ones.data());
      },
      [&] { return cordon_problem_set_hessian(problem, CORDON_COORDINATE, 3, rows, rows, nullptr, nullptr); },
      [&] { return cordon_problem_set_constraints(problem, 1, start.data(), ones.data(), untold, nullptr); }};
  for (const auto& setter : setters) {
    const Vector before = bits_of(client.solve(start));
    Index k = 1;
    for (; with_failing_allocation(k, setter) == CORDON_ERROR_MEMORY; ++k)
      EXPECT_TRUE(have_same_bits(bits_of(client.solve(start)), before));
    EXPECT_GT(k, 1);
  }
}

void expect_failure_is_survived(const PosedProblem& posed, const cordon_options* options, Index k) {
  const Index bytes_before = heap.live_bytes;
  {
    Answer answer{0, posed.planted.start};
    cordon_result* result = nullptr;
    answer.status = with_failing_allocation(
        k, [&] { return cordon_solve(posed.handle(), options, answer.x.data(), &result); });
    if (result != nullptr) answer.result.reset(result, cordon_result_destroy);
    if (answer.status < 0) EXPECT_ERROR(answer.status, CORDON_ERROR_MEMORY, "out of memory");
    EXPECT_TRUE(is_truthful(posed, answer)) << "allocation " << k;
  }
  if (!testing::Test::HasFailure()) {
    EXPECT_EQ(heap.live_bytes, bytes_before) << "allocation " << k << " leaks";
  }
}

class FailingAllocations : public testing::TestWithParam<Entry> {};

TEST_P(FailingAllocations, LeaveXAloneAndLeakNothing) {
  for_each_trial(GetParam(), {.automatic = 32, .method = 2, .choice = 1, .evaluations = 40},
                 [](PosedProblem& posed, const cordon_options* options, Dice& dice) {
                   Vector x = posed.planted.start;
                   const Index before = heap.allocations;
                   if (cordon_solve(posed.handle(), options, x.data(), nullptr) < 0) return;
                   const Index count = heap.allocations - before;
                   for (Index k = 1 + dice.below(1 + count / 16); k <= count;
                        k += 1 + dice.below(1 + count / 8))
                     expect_failure_is_survived(posed, options, k);
                 });
}

INSTANTIATE_TEST_SUITE_P(Registry, FailingAllocations, testing::ValuesIn(all_methods_and_choices()));

}  // namespace
}  // namespace cordon::test
