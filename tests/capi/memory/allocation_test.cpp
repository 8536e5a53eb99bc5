// A program of its own, as it replaces operator new.
#include <cstdlib>
#include <new>

#include "support/client.hpp"

namespace {

std::int64_t allocations = 0;
std::int64_t failing_allocation = -1;

}  // namespace

__attribute__((visibility("default"))) void* operator new(std::size_t size) {
  void* memory = ++allocations == failing_allocation ? nullptr : std::malloc(size);
  return memory != nullptr ? memory : throw std::bad_alloc();
}
__attribute__((visibility("default"))) void* operator new(std::size_t size,
                                                          const std::nothrow_t& /*tag*/) noexcept {
  return std::malloc(size);
}
__attribute__((visibility("default"))) void operator delete(void* memory) noexcept { std::free(memory); }
__attribute__((visibility("default"))) void operator delete(void* memory, std::size_t /*size*/) noexcept {
  std::free(memory);
}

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
      const std::int64_t before = allocations;
      EXPECT_EQ(client.solve(Vector(kSize, -1.2), settings).status, CORDON_ITERATION_LIMIT);
      return allocations - before;
    };
    count("1");
    EXPECT_LE(count("70"), count("20")) << testing::PrintToString(settings);
  }
}

TEST(Allocation, AFailureAnywhereIsAnErrorThatLeavesXAlone) {
  constexpr Index kSize = 40;
  Client client(kSize);
  pose_chain(client, kSize, tridiagonal_pattern(kSize));
  const Vector start(kSize, 0.9);
  int failures = 0;
  for (int status = CORDON_ERROR_MEMORY; status == CORDON_ERROR_MEMORY; ++failures) {
    Vector x = start;
    failing_allocation = allocations + failures + 1;
    status = cordon_solve(client.handle(), nullptr, x.data(), nullptr);
    failing_allocation = -1;
    if (status == CORDON_CONVERGED) break;
    EXPECT_ERROR(status, CORDON_ERROR_MEMORY, "out of memory");
    EXPECT_EQ(x, start);
  }
  EXPECT_GT(failures, 20);
}

}  // namespace
}  // namespace cordon::test
