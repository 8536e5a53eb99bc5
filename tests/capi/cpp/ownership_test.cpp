// Exceptions, lifetimes and checks of sizes: what cordon.hpp adds to the C ABI.
#include <gtest/gtest.h>

#include <cmath>
#include <functional>
#include <thread>

#include "cordon/cordon.hpp"

namespace ownership {
namespace {

using namespace cordon;

// Not a std::exception, and it shows whether it was copied.
struct Mishap {
  explicit Mishap(int given) : number(given), origin(this) {}
  int number;
  const Mishap* origin;
};

double valley(View x) { return 100 * std::pow(x[1] - x[0] * x[0], 2) + std::pow(1 - x[0], 2); }

int mishap_of(const std::function<void()>& call) {
  try {
    call();
  } catch (const Mishap& mishap) {
    return mishap.origin == &mishap ? mishap.number : -1;
  }
  return 0;
}

std::string error_of(const std::function<void()>& call) {
  try {
    call();
  } catch (const Error& error) {
    return std::string(name(error.fault())) + ": " + error.what();
  }
  return "no error";
}

TEST(CppExceptions, ReachTheCallerFromAnyCallWithNoCallAfterThem) {
  for (int fatal = 1; fatal <= 20; ++fatal) {
    int calls = 0;
    const auto failing = [&](View x) { return ++calls == fatal ? throw Mishap(fatal) : valley(x); };
    EXPECT_EQ(mishap_of([&] { (void)minimize(failing, {-1.2, 1}); }), fatal);
    EXPECT_EQ(calls, fatal);
  }
  EXPECT_TRUE(minimize(valley, {-1.2, 1}).converged());
}

TEST(CppExceptions, ReachTheCallerFromEveryLineOfTheLog) {
  int lines = 0, fatal = 0;
  Options options{{"max_iterations", 3}};
  options.set_log([&](std::string_view) {
    if (++lines == fatal) throw Mishap(fatal);
  });
  EXPECT_EQ(minimize(valley, {-1.2, 1}, options).status(), Status::iteration_limit);
  ASSERT_GT(lines, 3);
  for (fatal = lines; fatal > 0; --fatal) {
    lines = 0;
    EXPECT_EQ(mishap_of([&] { (void)minimize(valley, {-1.2, 1}, options); }), fatal);
    EXPECT_EQ(lines, fatal);
  }
}

TEST(CppExceptions, ReachTheCallerFromMonitorsChecksOperatorsAndSearches) {
  Options options;
  options.set_monitor([](const Findings&) { throw Mishap(1); });
  EXPECT_EQ(mishap_of([&] { (void)minimize(valley, {0, 0}, options); }), 1);

  Problem problem(2);
  problem.set_objective(valley).set_gradient([](View, Span) { throw Mishap(2); });
  EXPECT_EQ(mishap_of([&] { (void)problem.check_derivatives({0, 0}); }), 2);

  Subproblem subproblem(2, "lanczos");
  subproblem.set_gradient({1, 1}).set_hessian_product([](View, Span) { throw Mishap(3); });
  EXPECT_EQ(mishap_of([&] { (void)subproblem.solve(1); }), 3);

  EXPECT_EQ(mishap_of([] { (void)bracket_minimum([](double) -> double { throw Mishap(4); }, 0, 1); }), 4);
}

TEST(CppExceptions, StayWithTheSolveThatTheyLeft) {
  const auto inner = [] { (void)minimize([](View) -> double { throw Mishap(7); }, {0}); };
  const auto catches = [&](View x) { return std::pow(x[0] - mishap_of(inner), 2); };
  EXPECT_NEAR(minimize(catches, {0}).x()[0], 7, 1e-6);
  const auto passes_on = [&](View) {
    inner();
    return 0.0;
  };
  EXPECT_EQ(mishap_of([&] { (void)minimize(passes_on, {0}); }), 7);
}

TEST(CppExceptions, StayWithTheirThreadWhenAProblemIsShared) {
  Problem problem(2);
  problem.set_objective([](View x) { return x[0] > 50 ? throw Mishap(static_cast<int>(x[0])) : valley(x); });
  const std::array starts{0, 100, 1, 200};
  std::array<int, 4> caught{};
  {
    std::vector<std::jthread> threads;
    threads.reserve(starts.size());
    for (std::size_t k = 0; k < starts.size(); ++k)
      threads.emplace_back([&, k] {
        caught[k] = mishap_of([&] { (void)problem.solve({1.0 * starts[k], 0}); });
      });
  }
  EXPECT_EQ(caught, (std::array{0, 100, 0, 200}));
}

TEST(CppExceptions, BecomeACallbackErrorInACallOfTheCAbi) {
  Problem problem(1);
  problem.set_objective([](View) -> double { throw Mishap(1); });
  double x = 3;
  EXPECT_EQ(cordon_solve(problem.handle(), nullptr, &x, nullptr), CORDON_ERROR_CALLBACK);
  EXPECT_TRUE(minimize(valley, {-1.2, 1}).converged());
}

TEST(CppSignals, StopKeepsTheBestPoint) {
  int calls = 0;
  double best = kInfinity;
  const auto impatient = [&](View x) {
    if (++calls > 30) throw Stop{};
    best = std::min(best, valley(x));
    return valley(x);
  };
  const Result result = minimize(impatient, {-1.2, 1});
  EXPECT_EQ(result.status(), Status::stopped);
  EXPECT_EQ(valley(result.x()), best);

  Options options;
  options.set_log([](std::string_view) { throw Stop{}; });
  EXPECT_EQ(minimize(valley, {-1.2, 1}, options).status(), Status::stopped);
}

TEST(CppSignals, UndefinedStepsBack) {
  int refusals = 0;
  const auto barrier = [&](View x, Span gradient) {
    if (x[0] <= 0 && ++refusals > 0) throw Undefined{};
    gradient[0] = 1 - 0.01 / x[0];
    return x[0] - 0.01 * std::log(x[0]);
  };
  EXPECT_NEAR(minimize(barrier, {5}).x()[0], 0.01, 1e-8);
  EXPECT_GT(refusals, 0);
}

TEST(CppOwnership, CallbacksLiveAsLongAsTheyAreSet) {
  const auto centre = std::make_shared<double>(3);
  const Result result = [&] {
    Problem first(1);
    first.set_objective([centre](View) { return *centre; });
    first.set_objective(
        [centre, one = std::make_unique<double>(1)](View x) { return *one + std::pow(x[0] - *centre, 2); });
    EXPECT_EQ(centre.use_count(), 2);
    EXPECT_THROW(first.set_objective(nullptr), Error);
    const Problem second = std::move(first);
    return second.solve({0});
  }();
  EXPECT_EQ(centre.use_count(), 1);
  EXPECT_NEAR(result.x()[0], 3, 1e-6);
}

TEST(CppOwnership, StatisticsAreWorkedOutAfterTheProblemIsGone) {
  const auto deviations = [data = Vector{1, 3}](View x, Span r) {
    for (std::size_t i = 0; i < r.size(); ++i) r[i] = x[0] - data[i];
  };
  const Result result = least_squares(2, deviations, {0});
  EXPECT_NEAR(result.array("standard_errors")[0], 1, 1e-6);
}

TEST(CppOwnership, EmptyCallablesAreNullCallbacks) {
  void (*const absent)(View, Span) = nullptr;
  Problem problem(2);
  problem.set_objective(valley).set_gradient([](View, Span) { throw Mishap(1); });
  EXPECT_TRUE(problem.set_gradient(absent).solve({0, 0}).converged());
  EXPECT_TRUE(problem.set_gradient(std::function<void(View, Span)>()).solve({0, 0}).converged());
}

static_assert(!std::is_convertible_v<int (*)(View, Span), ArrayFunction>, "a code must not be ignored");
static_assert(!std::is_copy_constructible_v<Findings>, "a monitor's findings must not outlive its call");
static_assert(std::is_copy_constructible_v<Result> && std::is_nothrow_move_constructible_v<Problem>);

TEST(CppErrors, NameTheCause) {
  Problem problem(2);
  problem.set_objective(valley);
  EXPECT_EQ(error_of([&] { problem.set_bounds({0}, {}); }),
            "argument: cordon: lower has 1 entries, but needs 2");
  EXPECT_EQ(error_of([&] {
              (void)problem.solve({0, 0, 0});
            }),
            "argument: cordon: the start has 3 entries, but needs 2");
  EXPECT_EQ(error_of([&] {
              problem.set_hessian(Pattern::csr({0, 1}, {0}));
            }),
            "argument: cordon: starts has 2 entries, but needs one more than 2");
  EXPECT_EQ(error_of([&] { problem.set_linear_constraints(-1, {}, {}, {}); }),
            "argument: cordon: a matrix cannot have -1 rows and 2 columns");
  EXPECT_EQ(error_of([&] { problem.set_known_points({1, 2, 3}, {1}); }).find("argument"), 0U);
  EXPECT_EQ(error_of([] {
              Pattern::coordinate({0, 1}, {0});
            }),
            "argument: cordon: cols has 1 entries, but needs 2");
  EXPECT_EQ(error_of([] { (void)Problem(0).size(); }).find("argument: cordon_problem_create"), 0U);
  EXPECT_EQ(error_of([] { Options().set("tolerence", 1.0); }).find("option: "), 0U);
  EXPECT_EQ(error_of([] { Factor(1).compute({-1}); }).find("indefinite: "), 0U);
  EXPECT_EQ(error_of([] { (void)minimize([](View) { return NAN; }, {0}); }).find("start: "), 0U);
}

}  // namespace
}  // namespace ownership
