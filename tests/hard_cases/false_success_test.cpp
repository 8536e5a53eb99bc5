// Points that look stationary only in the units in which they are written.
#include "hard_cases/cases.hpp"

namespace cordon::test {
namespace {

TEST(FalseSuccess, ASteepVariableOnItsBoundHidesNoOther) {
  for (const double steepness : {1e4, 1e8, 1e12}) {
    const WrittenProblem problem{.start = {1, -1.2, 1},
                                 .lower = {0, -kInfinity, -kInfinity},
                                 .objective =
                                     [=](const Jets& x) {
                                       return steepness * x[0] + rosenbrock({x[1], x[2]});
                                     },
                                 .linear = {{{1, 1, 1}, -kInfinity, 100}}};
    for (const Given given : kAnyGiven)
      EXPECT_TRUE(converged_at(problem.solve(given), {0, 1, 1}, 1e-5)) << steepness << " " << int(given);
  }
  const WrittenProblem flat{.start = {0, 0},
                            .lower = {0, -kInfinity},
                            .objective = [](const Jets& x) { return 1e6 * x[0] + 1e-3 * square(x[1] - 3); },
                            .linear = {{{1, 1}, -kInfinity, 10}}};
  for (const Given given : kAnyGiven)
    EXPECT_TRUE(converged_at(flat.solve(given), {0, 3}, 1e-5)) << int(given);
}

TEST(FalseSuccess, SteepRowsHideNoSlack) {
  for (const Index n : {3, 160}) {
    Vector rows(n * n);
    for (Index j = 0; j < n; ++j) rows[j * n + j] = 1e9;
    Client client(n);
    client.objective([](View x) {
      return std::transform_reduce(x.begin(), x.end(), 0.0, std::plus(),
                                   [](double e) { return cordon::square(e + 1); });
    });
    client.gradient(
        [](View x, Span g) { std::ranges::transform(x, g.begin(), [](double e) { return 2 * (e + 1); }); });
    client.linear_constraints(Vector(n), Vector(n, kInfinity), rows);
    EXPECT_TRUE(converged_at(client.solve(Vector(n, 5)), Vector(n))) << n;
  }
}

TEST(FalseSuccess, AWarmMultiplierOfARowThatHasMovedCertifiesNothing) {
  WrittenProblem problem{.start = {5},
                         .objective = [](const Jets& x) { return square(x[0] + 1); },
                         .linear = {{{1e10}, 5e10, kInfinity}}};
  const Answer earlier = problem.solve(Given::gradient);
  ASSERT_TRUE(converged_at(earlier, {5}));
  problem.linear[0].lower = 0;
  Client client(1);
  must(cordon_problem_set_warm_start(problem.pose(client, Given::gradient).handle(), earlier.result.get()));
  EXPECT_TRUE(converged_at(client.solve({5}), {0}));
}

TEST(FalseSuccess, ATinyCostIsNotLevel) {
  for (const Given given : kAnyGiven) {
    SCOPED_TRACE(int(given));
    EXPECT_TRUE(converged_at(
        minimize([](const Jets& x) { return 1e-10 * (square(x[0]) - 2 * x[0]); }, given, {0}), {1}));
    EXPECT_TRUE(converged_at(
        minimize([](const Jets& x) { return 1e-12 * (square(x[0] / 1e-3 - 2) + 1); }, given, {1e-3}),
        {2e-3}));
  }
}

TEST(FalseSuccess, AHugeVariableIsNotIdle) {
  const auto f = [](const Jets& x) { return square(x[0] - 1) + square(x[1] / 1e9 - 2); };
  for (const Given given : kAnyGiven)
    EXPECT_TRUE(converged_at(minimize(f, given, {0, 1e9}), {1, 2e9})) << int(given);
}

TEST(FalseSuccess, ThreeAtomsInMetresAndJoules) {
  const auto potential = [](const Jet& r) { return 6.6e-21 * (pow(3.4e-10 / r, 12) - pow(3.4e-10 / r, 6)); };
  const auto f = [&](const Jets& r) { return 2 * potential(r[0]) + potential(2 * r[0]); };
  for (const Given given : kAnyGiven)
    EXPECT_TRUE(converged_at(minimize(f, given, {4.5e-10}), {3.8115e-10}, 1e-4)) << int(given);
}

TEST(FalseSuccess, ATinyGradientOfTheWrongSignStallsAndIsBlamed) {
  Client client(1);
  client.objective([](View x) { return 1e-10 * cordon::square(x[0] - 1); });
  client.gradient([](View x, Span g) { g[0] = -2e-10 * (x[0] - 1); });
  const Answer answer = client.solve({0});
  EXPECT_EQ(answer.status, CORDON_STALLED);
  EXPECT_TRUE(mentions(answer, "disagree with differences")) << answer.why();
  EXPECT_TRUE(mentions(answer, "variable 0")) << answer.why();
}

TEST(FalseSuccess, AStaircaseIsNotFlat) {
  for (const Index n : {5, 60}) {
    Client client(n);
    client.objective([](View x) {
      return std::round(std::transform_reduce(x.begin(), x.end(), 0.0, std::plus(),
                                              [](double e) { return cordon::square(e - 3); }));
    });
    const Answer answer = client.solve(Vector(n, 0.3));
    EXPECT_TRUE(answer.status > CORDON_CONVERGED || converged_at(answer, Vector(n, 3), 0.25))
        << n << ": " << answer.real("objective");
  }
}

TEST(FalseSuccess, AParameterReachesAHugeValueFromOne) {
  const Vector y = even_points(5e15, 13e15, 12);
  const auto r = [&](const Jets& c) {
    Jets misfits;
    for (const double value : y) misfits.push_back((c[0] - value) / 2e15);
    return misfits;
  };
  for (const Given given : kFirstOrNone) EXPECT_TRUE(converged_at(fit(r, given, {1}), {9e15})) << int(given);
}

TEST(FalseSuccess, EachEquationOfAWeakBaseHoldsAtItsOwnSize) {
  const auto equilibrium = [](const Jets& x) {
    const Jet &h = x[0], &w = x[1], &a = x[2], &p = x[3];
    return Jets{h * w - 1e-14, p * w - 1.77e-5 * a, a + p - 0.1, h + p - w};
  };
  for (const Given given : kFirstOrNone)
    EXPECT_TRUE(converged_at(fit(equilibrium, given, {0, 0, 0.1, 0}, {{"root", "true"}}), {7.5666e-12}, 1e-4))
        << int(given);
}

// The convex sequence nearest to concave data is their regression line. The multipliers grow as the fourth
// power of the length, so a violation below the tolerance would buy a much lower cost (Li and Swetits 1993).
TEST(FalseSuccess, ATinyViolationBuysNoLowerCost) {
  constexpr Index n = 4000;
  const Vector t = even_points(-1, 1, n);
  Vector data(n);
  std::ranges::transform(t, data.begin(), [](double at) { return -0.05 * at * at; });
  Client::Pattern diagonal;
  Client::Pattern band;
  Vector entries;
  for (Index j = 0; j < n; ++j) {
    diagonal.rows.push_back(j);
    for (Index k = 0; k < 3 && j + 2 < n; ++k) {
      band.rows.push_back(j);
      band.cols.push_back(j + k);
      entries.push_back(k == 1 ? -2 : 1);
    }
  }
  diagonal.cols = diagonal.rows;
  const auto cost = [&](View x) {
    return std::transform_reduce(x.begin(), x.end(), data.begin(), 0.0, std::plus(),
                                 [](double a, double b) { return cordon::square(a - b) / 2; });
  };
  Client client(n);
  client.objective(cost).gradient([&](View x, Span g) { combine(g, 1, x, -1, data); });
  client.hessian([](View, Span h) { fill(h, 1); }, &diagonal);
  must(cordon_problem_set_linear_constraints(client.handle(), n - 2, Vector(n).data(), nullptr,
                                             CORDON_COORDINATE, std::ssize(entries), band.rows.data(),
                                             band.cols.data(), entries.data()));
  const Answer answer = client.solve(Vector(n));
  const double least = cost(Vector(n, std::reduce(data.begin(), data.end()) / n));
  EXPECT_EQ(answer.status, CORDON_CONVERGED) << answer.why();
  EXPECT_NEAR(answer.real("objective"), least, 1e-5 * least);
}

}  // namespace
}  // namespace cordon::test
