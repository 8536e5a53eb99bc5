#include <gtest/gtest.h>

#include "linalg/kkt/kkt_system.hpp"
#include "problem/assembly.hpp"
#include "subproblem/qp/interior_qp.hpp"
#include "support/quadratic_programs.hpp"

namespace cordon::test {
namespace {

constexpr std::array kAlgebras{make_dense_kkt_factor, make_sparse_kkt_factor};

// The largest entry of K (x, y) - b, worked out from the blocks.
double kkt_residual(const CompositeHessian& hessian, const Matrix& rows, View diagonal, View solution,
                    View b) {
  const Index n = hessian.size();
  Vector product(solution.size());
  Vector work(n);
  hessian.apply(solution.first(n), Span(product).first(n));
  rows.apply(solution.first(n), Span(product).subspan(n));
  rows.apply_transposed(solution.subspan(n), work);
  add_scaled(work, 1, View(product).first(n));
  copy(work, product);
  for (Index k = 0; k < std::ssize(b); ++k) product[k] += (k < n ? 1 : -1) * diagonal[k] * solution[k] - b[k];
  return max_norm(product);
}

DenseMatrix random_rows(Random& random, Index m, Index n) {
  DenseMatrix rows(m, n);
  copy(random.vector(m * n), rows.values());
  return rows;
}

TEST(KktSystem, SolvesSystemsWithZerosOnBothDiagonalsAndWeightedRowsOfEitherSign) {
  Random random(1);
  for (const auto algebra : kAlgebras) {
    const Matrix rows(random_rows(random, 6, 10));
    const Matrix outer(random_rows(random, 7, 10));
    const Vector weights{3, 2, 1, 5, 4, 2, -1e-3};
    CompositeHessian hessian(10);
    hessian.terms.push_back({&outer, weights});
    const Vector diagonal(16);
    KktSystem system(hessian, rows, {}, algebra);
    ASSERT_EQ(system.factor(diagonal), KktInertia::right);
    const Vector b = random.vector(16);
    Vector solution = b;
    EXPECT_LT(system.solve(solution), 1e-9);
    EXPECT_LT(kkt_residual(hessian, rows, diagonal, solution, b), 1e-8);
  }
}

TEST(KktSystem, InertiaSeesOnlyTheCurvatureAlongTheRowsAndTheFreeVariables) {
  const SymmetricMatrix saddle(by_rows({{1, 0}, {0, -1}}));
  CompositeHessian hessian(2);
  hessian.matrix = &saddle;
  const Matrix fixes_first(by_rows({{1, 0}}));
  const Matrix fixes_second(by_rows({{0, 1}}));
  for (const auto algebra : kAlgebras) {
    EXPECT_EQ(KktSystem(hessian, fixes_second, {}, algebra).factor(Vector(3)), KktInertia::right);
    EXPECT_EQ(KktSystem(hessian, fixes_first, {}, algebra).factor(Vector(3)), KktInertia::nonconvex);
    EXPECT_EQ(KktSystem(hessian, fixes_first, {false, true}, algebra).factor(Vector(3)), KktInertia::right);
  }
}

TEST(KktSystem, ARepeatedRowDoesNotHideNegativeCurvature) {
  const SymmetricMatrix saddle(by_rows({{1, 0}, {0, -1}}));
  CompositeHessian hessian(2);
  hessian.matrix = &saddle;
  const Matrix fixes_first_twice(by_rows({{1, 0}, {1, 0}}));
  for (const auto algebra : kAlgebras)
    EXPECT_EQ(KktSystem(hessian, fixes_first_twice, {}, algebra).factor(Vector(4)), KktInertia::nonconvex);
}

// Each of many separate blocks has two nearly dependent rows, and a variable without curvature that takes
// part in both. So the matrix has far more small eigenvalues than refinement has steps.
TEST(KktSystem, ManyNearlyDependentRowsAreSolvedAsWellAsByPivoting) {
  constexpr Index kBlocks = 40;
  Random random(4);
  DenseMatrix curvature(3 * kBlocks, 3 * kBlocks);
  DenseMatrix slopes(2 * kBlocks, 3 * kBlocks);
  for (Index k = 0; k < kBlocks; ++k) {
    for (Index j = 0; j < 3; ++j)
      slopes(2 * k, 3 * k + j) = slopes(2 * k + 1, 3 * k + j) = random.uniform(0.5, 1);
    slopes(2 * k, 3 * k + 1) += std::pow(10, random.uniform(-6, -4));
    for (Index j = 3 * k + 1; j < 3 * k + 3; ++j) curvature(j, j) = 1;
  }
  const SymmetricMatrix matrix = sparse_copy(curvature);
  CompositeHessian hessian(3 * kBlocks);
  hessian.matrix = &matrix;
  Coordinates entries;
  Vector values;
  for (Index i = 0; i < 2 * kBlocks; ++i) {
    for (Index j = i / 2 * 3; j < i / 2 * 3 + 3; ++j) entries.add(i, j), values.push_back(slopes(i, j));
  }
  const Matrix rows = assemble(Layout(2 * kBlocks, 3 * kBlocks, entries), values.data(), Storage::sparse);
  const Vector diagonal(5 * kBlocks);
  const Vector b = random.vector(5 * kBlocks);
  for (const auto algebra : kAlgebras) {
    KktSystem system(hessian, rows, {}, algebra);
    ASSERT_EQ(system.factor(diagonal), KktInertia::right);
    Vector solution = b;
    system.solve(solution);
    EXPECT_LT(kkt_residual(hessian, rows, diagonal, solution, b), 1e-3);
  }
}

// Goods are made, stored and sold, under limits of about a million, at prices that rise.
TEST(InteriorQp, TakesFewStepsBetweenLimitsThatAreFarApart) {
  constexpr Index kPeriods = 25;
  Random random(6);
  DenseMatrix balance(kPeriods, 3 * kPeriods);
  Vector prices(3 * kPeriods);
  for (Index t = 0; t < kPeriods; ++t) {
    balance(t, 3 * t) = random.uniform(0.5, 2);
    balance(t, 3 * t + 1) = balance(t, 3 * t + 2) = -1;
    if (t > 0) balance(t, 3 * t - 2) = random.uniform(0.5, 2);
    prices[3 * t + 2] = -random.uniform(1, 2 + t);
  }
  OwnedProgram program(DenseMatrix(3 * kPeriods, 3 * kPeriods), prices, balance, Vector(kPeriods),
                       Vector(kPeriods));
  program.lower = Vector(3 * kPeriods);
  program.upper = random.vector(3 * kPeriods, 1e5, 1e7);
  QpSolution solution;
  ASSERT_EQ(solve_by_interior_point(program.view(), solution), QpStatus::optimal);
  EXPECT_LT(solution.iterations, 18);
}

TEST(InteriorQp, MeetsTheOptimalityConditionsOfDegenerateConvexPrograms) {
  Random random(2);
  for (int trial = 0; trial < 120; ++trial) {
    Vector eigenvalues = random.vector(random.integer(1, 25), 0.1, 10);
    for (double& eigenvalue : eigenvalues) eigenvalue *= trial % 3 == 0 ? 0 : random.integer(0, 2);
    OwnedProgram program = degenerate_program(random, eigenvalues, random.integer(1, 30));
    if (trial % 4 == 0) program.penalties = random.vector(std::ssize(program.row_lower), 0.1, 2);
    QpSolution solution;
    ASSERT_EQ(solve_by_interior_point(program.view(), solution), QpStatus::optimal) << trial;
    // Where a multiplier and its gap both vanish, each is the root of their product.
    EXPECT_LT(optimality_error(program.view(), solution), 1e-3) << trial;
    EXPECT_LT(solution.iterations, 50) << trial;
  }
}

TEST(InteriorQp, ACheckpointCanEndIt) {
  Random random(5);
  const OwnedProgram program = degenerate_program(random, Vector(6, 1), 4);
  InteriorQpSettings settings;
  settings.checkpoint = [] { throw std::runtime_error("out of time"); };
  QpSolution solution;
  EXPECT_THROW(solve_by_interior_point(program.view(), solution, settings), std::runtime_error);
}

TEST(InteriorQp, SolvesExercise915OfTheBook) {
  OwnedProgram program(by_rows({{2, -2}, {-2, 4}}), {-2, -6}, by_rows({{1, 1}, {-1, 2}}),
                       {-kInfinity, -kInfinity}, {2, 2});
  program.lower = {0, 0};
  QpSolution solution;
  ASSERT_EQ(solve_by_interior_point(program.view(), solution), QpStatus::optimal);
  EXPECT_LT(distance(solution.x, Vector{0.8, 1.2}), 1e-8);
  EXPECT_NEAR(solution.objective, -7.2, 1e-8);
  EXPECT_NEAR(solution.row_multipliers[0], 2.8, 1e-8);
}

TEST(InteriorQp, ProvesThatContradictoryRowsAreInfeasible) {
  Random random(3);
  for (int trial = 0; trial < 60; ++trial) {
    OwnedProgram program = degenerate_program(random, random.vector(12, 0, trial % 2), 14);
    // The last row is the sum of the first two, with limits that their sum cannot meet.
    for (Index j = 0; j < 12; ++j)
      program.rows.dense()(13, j) = program.rows.dense()(0, j) + program.rows.dense()(1, j);
    program.row_lower[0] = program.row_lower[1] = 1;
    program.row_upper[13] = 1;
    program.row_upper[0] = program.row_upper[1] = trial % 3 == 0 ? 1 : kInfinity;
    program.row_lower[13] = trial % 3 == 0 ? 1 : -kInfinity;
    if (trial % 5 < 2) program.lower.assign(12, -kInfinity);
    if (trial % 5 < 1) program.upper.assign(12, kInfinity);
    QpSolution solution;
    ASSERT_EQ(solve_by_interior_point(program.view(), solution), QpStatus::infeasible) << trial;
    Vector combination(12);
    program.rows.apply_transposed(solution.row_multipliers, combination);
    add_scaled(combination, 1, solution.bound_multipliers);
    EXPECT_LT(max_norm(combination), 1e-6);
    EXPECT_NEAR(max_norm(solution.row_multipliers), 1, 1e-12);
  }
}

TEST(InteriorQp, ReportsUnboundedAndNonconvexPrograms) {
  QpSolution solution;
  OwnedProgram flat(by_rows({{1, 0}, {0, 0}}), {0, -1}, by_rows({{1, -1}}), {-kInfinity}, {3});
  EXPECT_EQ(solve_by_interior_point(flat.view(), solution), QpStatus::unbounded);
  EXPECT_LE(solution.x[0] - solution.x[1], 3 + 1e-8);
  OwnedProgram along_row(by_rows({{0, 0}, {0, 0}}), {-1, -1}, by_rows({{1, -1}}), {1}, {1});
  EXPECT_EQ(solve_by_interior_point(along_row.view(), solution), QpStatus::unbounded);

  OwnedProgram saddle(by_rows({{1, 0}, {0, -1}}), {1, 0}, by_rows({{0, 1}}), {1}, {2});
  EXPECT_EQ(solve_by_interior_point(saddle.view(), solution), QpStatus::not_convex);
  saddle.row_lower = {2};
  ASSERT_EQ(solve_by_interior_point(saddle.view(), solution), QpStatus::optimal);
  EXPECT_LT(distance(solution.x, Vector{-1, 2}), 1e-8);
}

}  // namespace
}  // namespace cordon::test
