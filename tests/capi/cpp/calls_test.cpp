// Each part of the ABI, reached through cordon.hpp, on a problem whose answer is known.
#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>

#include "cordon/cordon.hpp"

namespace calls {
namespace {

using namespace cordon;

testing::AssertionResult near(Reals found, Reals expected, double tolerance = 1e-6) {
  const auto close = [&](double a, double b) { return std::abs(a - b) <= tolerance; };
  if (std::equal(found.begin(), found.end(), expected.begin(), expected.end(), close))
    return testing::AssertionSuccess();
  testing::AssertionResult failure = testing::AssertionFailure();
  for (const double value : found) failure << value << " ";
  return failure;
}

void put(Span out, Reals values) {
  ASSERT_EQ(out.size(), values.size());
  std::copy(values.begin(), values.end(), out.begin());
}

// x^2 + x y + 2 y^2 - 4 x - 9 y, least at (1, 2).
double bowl(View x) { return x[0] * x[0] + x[0] * x[1] + 2 * x[1] * x[1] - 4 * x[0] - 9 * x[1]; }
void bowl_gradient(View x, Span g) { put(g, {2 * x[0] + x[1] - 4, x[0] + 4 * x[1] - 9}); }
void bowl_times(View v, Span product) { put(product, {2 * v[0] + v[1], v[0] + 4 * v[1]}); }

Problem bowl_problem() {
  Problem problem(2);
  problem.set_objective(bowl).set_gradient(bowl_gradient);
  return problem;
}

TEST(CppProblem, TakesAHessianInEveryLayout) {
  const std::vector<int> starts{0, 1, 3};
  const std::vector<std::pair<Pattern, Vector>> hessians{
      {Pattern::dense_columns(), {2, 1, 1, 4}},
      {Pattern::coordinate({1, 0, 1}, {1, 0, 0}), {4, 2, 1}},
      {Pattern::coordinate({2, 1, 2}, {2, 1, 1}).one_based(), {4, 2, 1}},
      {Pattern::csr(starts, {0, 0, 1}), {2, 1, 4}},
      {Pattern::csc(starts, {0, 0, 1}), {2, 1, 4}}};
  for (const auto& hessian : hessians) {
    Problem problem = bowl_problem();
    problem.set_hessian(hessian.first, [&](View, Span values) { put(values, hessian.second); });
    EXPECT_EQ(problem.check_derivatives({3, 4}).suspects, 0);
    const Result result = problem.solve({0, 0});
    EXPECT_TRUE(near(result.x(), {1, 2}));
    EXPECT_GT(result.integer("hessian_evaluations"), 0);
    EXPECT_TRUE(near(problem.set_hessian(hessian.first).solve({0, 0}).x(), {1, 2}));
  }
  const DerivativeReport report = bowl_problem()
                                      .set_hessian([](View, Span h) {
                                        put(h, {2, 1, 1, 5});
                                      })
                                      .check_derivatives({3, 4});
  EXPECT_EQ(report.suspects, 1) << report.text;
}

TEST(CppProblem, TakesProductsBoundsAndScales) {
  int preconditioned = 0;
  Problem problem = bowl_problem();
  problem.set_hessian_product([](View, View v, Span product) { bowl_times(v, product); })
      .set_preconditioner([&](View, View v, Span product) {
        ++preconditioned;
        put(product, {v[0] / 2, v[1] / 4});
      });
  EXPECT_TRUE(near(problem.solve({0, 0}).x(), {1, 2}));
  EXPECT_GT(preconditioned, 0);
  const Result result = problem.set_bounds({}, {kInfinity, 1}).set_scales({1, 4}).solve(std::array{0.0, 0.0});
  EXPECT_TRUE(near(result.x(), {1.5, 1}));
  EXPECT_TRUE(near(result.array("bound_multipliers"), {0, 3.5}));
}

// x^2 - 4, y - 3 and x y - 6.
void three_residuals(View x, Span r) { put(r, {x[0] * x[0] - 4, x[1] - 3, x[0] * x[1] - 6}); }
void three_residuals_times(View x, bool transposed, View v, Span product) {
  ASSERT_EQ(v.size(), transposed ? 3U : 2U);
  if (transposed) return put(product, {2 * x[0] * v[0] + x[1] * v[2], v[1] + x[0] * v[2]});
  put(product, {2 * x[0] * v[0], v[1], x[1] * v[0] + x[0] * v[1]});
}

TEST(CppProblem, TakesResidualsWithEachKindOfDerivative) {
  EXPECT_TRUE(near(least_squares(3, three_residuals, {1, 1}).x(), {2, 3}));
  Problem problem(2);
  problem.set_residuals(3, three_residuals).set_residual_jacobian_product(three_residuals_times);
  EXPECT_TRUE(near(problem.solve({1, 1}).x(), {2, 3}));
  problem.set_residual_jacobian([](View x, Span j) {
           put(j, {2 * x[0], 0, 0, 1, x[1], x[0]});
         })
      .set_residual_hessian([](View, View w, Span h) {
        put(h, {2 * w[0], w[2], w[2], 0});
      });
  EXPECT_LT(problem.check_derivatives({1, 5}).error, 1e-6);
  EXPECT_TRUE(near(problem.solve({1, 1}).x(), {2, 3}));
}

TEST(CppProblem, EachLossGivesItsOwnCentreOfTheData) {
  Problem problem(1);
  problem.set_residuals(3,
                        [](View x, Span r) {
                          put(r, {x[0], x[0] - 1, x[0] - 8});
                        })
      .set_residual_jacobian([](View, Span j) {
        put(j, {1, 1, 1});
      });
  EXPECT_TRUE(near(problem.solve({5}).x(), {3}));
  EXPECT_TRUE(near(problem.set_residual_weights({1, 1, 0}).solve({5}).x(), {0.5}));
  EXPECT_TRUE(near(problem.set_residual_weights({}).set_loss("l1").solve({5}).x(), {1}));
  problem.set_polyhedral_loss(2, {0, 2}, Pattern::coordinate({0, 1}, {0, 2}), {1, -1});
  EXPECT_TRUE(near(problem.solve({0}).x(), {5}));
  problem.set_convex_loss([](View r) { return std::max(r[0], -r[2]); },
                          [](View r, Span slope) { r[0] > -r[2] ? slope[0] = 1 : slope[2] = -1; });
  EXPECT_TRUE(near(problem.solve({0}).x(), {4}));
}

TEST(CppProblem, TakesANonsmoothObjective) {
  Problem problem(1);
  problem.set_nonsmooth().set_objective_and_gradient([](View x, Span slope) {
    slope[0] = x[0] > 2 ? 1 : -1;
    return std::abs(x[0] - 2);
  });
  const Result result = problem.solve({0.3});
  EXPECT_EQ(result.method(), "bundle");
  EXPECT_TRUE(near(result.x(), {2}));
}

TEST(CppProblem, TakesConstraintsAndWarmStarts) {
  // The highest x + y in the disc of radius 5, with x <= 3.
  Problem problem(2);
  problem.set_objective([](View x) { return -x[0] - x[1]; })
      .set_gradient([](View, Span g) {
        put(g, {-1, -1});
      })
      .set_linear_constraints(1, {}, {3}, {1, 0})
      .set_constraints(1, {}, {25}, [](View x, Span c) { c[0] = x[0] * x[0] + x[1] * x[1]; })
      .set_constraint_jacobian([](View x, Span j) {
        put(j, {2 * x[0], 2 * x[1]});
      })
      .set_lagrangian_hessian([](View, double, View y, Span h) {
        put(h, {2 * y[0], 0, 0, 2 * y[0]});
      });
  const Result cold = problem.solve({1, 1});
  EXPECT_TRUE(near(cold.x(), {3, 4}));
  EXPECT_TRUE(near(cold.array("constraint_multipliers"), {0.125}));
  EXPECT_TRUE(near(cold.array("linear_multipliers"), {0.25}));
  EXPECT_LT(problem.set_warm_start(cold).solve(cold.x()).iterations(), 2);
  EXPECT_EQ(problem.set_cold_start().solve({1, 1}).evaluations(), cold.evaluations());
  EXPECT_THROW(problem.set_multipliers("linear_multipliers", {1, 2}), Error);

  problem.set_multipliers("linear_multipliers", {0.25})
      .set_constraint_jacobian(nullptr)
      .set_lagrangian_hessian(nullptr)
      .set_constraint_jacobian_product([](View x, bool transposed, View v, Span product) {
        if (transposed) return put(product, {2 * x[0] * v[0], 2 * x[1] * v[0]});
        put(product, {2 * x[0] * v[0] + 2 * x[1] * v[1]});
      })
      .set_lagrangian_hessian_product([](View, double, View y, View v, Span product) {
        put(product, {2 * y[0] * v[0], 2 * y[0] * v[1]});
      });
  const Result by_products = problem.solve({1, 1});
  EXPECT_TRUE(near(by_products.x(), {3, 4}));
  EXPECT_GT(by_products.integer("products"), 0);
}

TEST(CppProblem, EvaluatesBatchesAndResumes) {
  Vector points, values;
  const auto recorded = [&](View x) {
    points.insert(points.end(), x.begin(), x.end());
    return values.emplace_back(bowl(x));
  };
  Index largest = 0;
  Problem problem(2);
  problem.set_objective(recorded).set_batch([&](const Batch& batch) {
    largest = std::max(largest, batch.size());
    for (Index k = 0; k < batch.size(); ++k) put(batch.objective(k), {recorded(batch.x(k))});
    EXPECT_TRUE(batch.residuals(1).empty() && batch.constraints(1).empty());
  });
  const Result first = problem.solve({0, 0});
  EXPECT_TRUE(near(first.x(), {1, 2}));
  EXPECT_GT(largest, 1);
  EXPECT_EQ(problem.set_known_points(points, values).solve({0, 0}).evaluations(), 0);
  problem.set_known_points({}, {}).set_batch([](const Batch& batch) {
    for (Index k = 0; k < batch.size(); ++k) k == 0 ? batch.mark_stop(k) : batch.mark_undefined(k);
  });
  EXPECT_EQ(problem.solve({0, 0}).status(), Status::stopped);
}

TEST(CppOptions, KeepTheTypeOfEachValue) {
  const Options options{{"method", std::string("newton")},
                        {"tolerance", 1e-3},
                        {"max_iterations", 7},
                        {"max_seconds", 9},
                        {"root", true},
                        {"max_evaluations", SIZE_MAX}};
  EXPECT_EQ(options.text("method"), "newton");
  EXPECT_EQ(options.real("tolerance"), 1e-3);
  EXPECT_EQ(options.integer("max_iterations"), 7);
  EXPECT_EQ(options.real("max_seconds"), 9);
  EXPECT_EQ(options.text("root"), "true");
  EXPECT_EQ(options.integer("max_evaluations"), INT64_MAX);
  EXPECT_EQ(bowl_problem().solve({0, 0}, {{"method", "newton"}}).method(), "newton");
}

TEST(CppOptions, AreListedWithTheMethods) {
  const Options defaults;
  EXPECT_EQ(std::ssize(list_options()), cordon_option_count());
  for (const OptionDescription& option : list_options())
    EXPECT_EQ(defaults.text(std::string(option.name)), option.initial);
  EXPECT_EQ(std::ssize(list_methods()), cordon_method_count());
  for (const MethodDescription& method : list_methods())
    EXPECT_EQ(Options().set("method", method.name).text("method"), method.name);
  EXPECT_EQ(version(), CORDON_VERSION);
}

TEST(CppOptions, TheMonitorSeesEachIterate) {
  Index calls = 0;
  Options options;
  options.set_monitor([&](const Findings& so_far) {
    EXPECT_EQ(so_far.iterations(), calls++);
    EXPECT_EQ(so_far.objective(), bowl(so_far.x()));
  });
  const Result result = bowl_problem().solve({9, 9}, options);
  EXPECT_EQ(calls, result.iterations() + 1);
}

// For a separable problem.
struct DiagonalSolver final : LinearSolver {
  void analyse(Index order, std::span<const Index> rows, std::span<const Index> cols,
               View /*values*/) override {
    slots.resize(order);
    for (std::size_t k = 0; k < rows.size(); ++k) {
      if (rows[k] == cols[k]) slots[rows[k]] = k;
    }
  }
  Inertia factorize(View values) override {
    if (fails) throw std::out_of_range("no licence");
    diagonal.clear();
    for (const std::size_t slot : slots) diagonal.push_back(values[slot]);
    return {.negative = std::ranges::count_if(diagonal, [](double entry) { return entry < 0; })};
  }
  void backsolve(Span b) override {
    for (std::size_t j = 0; j < b.size(); ++j) b[j] /= diagonal[j];
  }

  std::vector<std::size_t> slots;
  Vector diagonal;
  bool fails = false;
};

TEST(CppOptions, ALinearSolverIsCalledAndItsExceptionsReachTheCaller) {
  Problem problem(1);
  problem.set_objective([](View x) { return std::cosh(x[0] - 2); });
  problem.set_gradient([](View x, Span g) { g[0] = std::sinh(x[0] - 2); });
  const auto solver = std::make_shared<DiagonalSolver>();
  Options options;
  EXPECT_TRUE(near(problem.solve({0}, options.set_linear_solver(solver)).x(), {2}));
  solver->fails = true;
  EXPECT_THROW((void)problem.solve({0}, options), std::out_of_range);
  EXPECT_TRUE(near(problem.solve({0}, options.set_linear_solver(nullptr)).x(), {2}));
}

TEST(CppQuadraticProgram, SolvesAgainWithNewLimitsAndPenalties) {
  QuadraticProgram program(2);
  program.set_hessian({1, 0, 0, 1}).set_gradient({-2, -2}).set_linear_constraints(1, {}, {2}, {1, 1});
  const QuadraticProgram::Solution solution = program.solve();
  EXPECT_EQ(solution.status, Status::converged);
  EXPECT_TRUE(near(solution.x, {1, 1}));
  EXPECT_TRUE(near(solution.linear_multipliers, {1}));
  EXPECT_NEAR(solution.value, -3, 1e-12);
  EXPECT_TRUE(near(program.set_linear_limits({}, {0}).solve(solution.x).x, {0, 0}));
  EXPECT_EQ(program.set_bounds({1, 1}, {}).solve().status, Status::infeasible);
  EXPECT_TRUE(near(program.set_penalties({0.5}).solve().x, {1.5, 1.5}));
  EXPECT_EQ(QuadraticProgram(1).set_gradient({1}).solve().status, Status::unbounded);
}

TEST(CppSubproblem, StepsMeetTheOptimalityConditions) {
  Subproblem subproblem(2);
  subproblem.set_hessian({-1, 0, 0, -1}).set_gradient({3, 4});
  const Subproblem::Solution solution = subproblem.solve(5);
  EXPECT_TRUE(near(solution.step, {-3, -4}));
  EXPECT_NEAR(solution.multiplier, 2, 1e-8);
  EXPECT_NEAR(solution.value, -37.5, 1e-8);
  EXPECT_TRUE(near(subproblem.solve_regularized(0.4).step, {-3, -4}));

  Subproblem krylov(2, "lanczos");
  krylov.set_hessian_product(bowl_times).set_gradient({-4, -9});
  krylov.set_preconditioner([](View v, Span product) { put(product, {v[0] / 2, v[1] / 4}); });
  EXPECT_TRUE(near(krylov.solve(100).step, {1, 2}));

  const TwoBallSolution lens = solve_two_ball({0, 0, 0, 0}, {0, -1}, {1, 0}, {-4}, 5, 1);
  EXPECT_TRUE(near(lens.step, {3, 4}));
  EXPECT_TRUE(lens.is_global);
}

TEST(CppFactor, SolvesAndShowsItsParts) {
  Factor sparse(2, "cholesky", Pattern::coordinate({0, 1, 1}, {0, 0, 1}));
  EXPECT_TRUE(near(sparse.compute({1, 1, 3}, 1).solve({4, 9}), {1, 2}));
  EXPECT_FALSE(sparse.negative_curvature());
  EXPECT_THROW(sparse.parts(), Error);

  Factor indefinite(2, "bunch_parlett");
  EXPECT_TRUE(indefinite.compute({4, 0, 0, -1}).inertia() == (Factor::Inertia{1, 1, 0}));
  const Vector direction = indefinite.negative_curvature().value_or(Vector(2));
  EXPECT_LT(4 * direction[0] * direction[0], direction[1] * direction[1]);
  EXPECT_TRUE(near(indefinite.parts().diagonal, {4, -1}));
}

TEST(CppFactor, UpdatesGiveTheFactorsOfTheNewMatrix) {
  Vector ldl = ldl_append(ldl_append({}, {2}), {1, 4});
  EXPECT_TRUE(near({ldl[0], ldl[1], ldl[3]}, {2, 0.5, 3.5}));
  ldl_update(ldl, 3, {0, 1});
  EXPECT_TRUE(near(ldl_remove(2, ldl, 0), {7}));
  Vector q{1, 0, 0, 1}, r{3, 0};
  qr_update(q, r, {0, 4}, {1});
  EXPECT_TRUE(near({q[0] * r[0], q[1] * r[0], r[1]}, {3, 4, 0}));
}

TEST(CppOneDimension, BracketsNarrowsAndSearches) {
  const auto function = [](double t) { return std::cosh(t - 3); };
  const auto derivative = [](double t) { return std::sinh(t - 3); };
  const Bracket bracket = bracket_minimum(function, 0, 0.1);
  EXPECT_NEAR(minimize_on_interval("cubic", function, derivative, bracket.lower, bracket.upper).t, 3, 1e-12);
  EXPECT_NEAR(minimize_on_interval("parabolic", function, nullptr, 0, 5).value, 1, 1e-12);
  EXPECT_NEAR(line_search("exact", function, derivative).t, 3, 1e-6);
  const LinePoint stopped = line_search(
      "armijo", [](double) -> double { throw Stop{}; }, derivative);
  EXPECT_TRUE(stopped.status == Status::stopped && std::isnan(stopped.t));
}

}  // namespace
}  // namespace calls
