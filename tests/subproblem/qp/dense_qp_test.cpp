#include <gtest/gtest.h>

#include "subproblem/qp/active_set.hpp"
#include "subproblem/qp/contradiction.hpp"
#include "subproblem/qp/dual_active_set.hpp"
#include "subproblem/qp/equality_qp.hpp"
#include "support/quadratic_programs.hpp"

namespace cordon::test {
namespace {

constexpr int kTrials = 150;

QpSolution solve_primal(const QuadraticProgram& program, QpStatus expected = QpStatus::optimal,
                        QpSolution solution = {}) {
  EXPECT_EQ(ActiveSetSolver().solve(program, solution), expected);
  return solution;
}

QpSolution solve_dual(const QuadraticProgram& program, QpStatus expected = QpStatus::optimal) {
  QpSolution solution;
  EXPECT_EQ(DualActiveSetSolver().solve(program, solution), expected);
  return solution;
}

// Linear, semidefinite, definite and indefinite in turn.
OwnedProgram any_program(Random& random, int trial) {
  Vector eigenvalues = random.vector(random.integer(1, 14), trial % 4 == 3 ? -1 : 0.1, 1);
  for (double& eigenvalue : eigenvalues)
    eigenvalue *= trial % 4 == 0 ? 0 : trial % 4 == 1 ? random.integer(0, 1) : 1;
  return degenerate_program(random, eigenvalues, random.integer(0, 25));
}

TEST(ActiveSet, SolvesExercise9_15OfSunAndYuan) {
  OwnedProgram program(by_rows({{2, -2}, {-2, 4}}), {-2, -6}, by_rows({{0.5, 0.5}, {-1, 1}}),
                       {-kInfinity, -kInfinity}, {1, 2});
  program.lower = {0, 0};
  const QpSolution solution = solve_primal(program.view());
  EXPECT_LT(distance(solution.x, Vector{0.8, 1.2}), 1e-14);
  EXPECT_NEAR(solution.objective, -7.2, 1e-14);
}

TEST(ActiveSet, ItsMultipliersProveAContradictionJustWhenThereIsOne) {
  Random random(21);
  int contradictions = 0;
  for (int trial = 0; trial < kTrials; ++trial) {
    OwnedProgram program = any_program(random, trial);
    const Vector shifts = random.vector(std::ssize(program.row_lower));
    add_scaled(program.row_lower, 1, shifts);
    add_scaled(program.row_upper, 1, shifts);
    QpSolution thorough;
    QpSolution quick;
    const QpStatus status = ActiveSetSolver().solve(program.view(), thorough);
    ASSERT_EQ(ActiveSetSolver().solve(program.view(), quick, {.wants_least_violation = false}), status);
    Vector work(quick.x.size());
    const bool is_proved = proves_contradiction(program.view(), quick.row_multipliers, 1e-9, work);
    EXPECT_EQ(is_proved, status == QpStatus::infeasible) << trial;
    contradictions += is_proved ? 1 : 0;
  }
  EXPECT_GT(contradictions, kTrials / 10);
  EXPECT_LT(contradictions, kTrials - kTrials / 10);
}

TEST(ActiveSet, MeetsTheOptimalityConditionsOnDegenerateProgramsColdAndWarm) {
  Random random(1);
  ActiveSetSolver solver;
  for (int trial = 0; trial < 4 * kTrials; ++trial) {
    OwnedProgram program = any_program(random, trial);
    QpSolution solution;
    for (int round = 0; round < 3; ++round) {
      ASSERT_EQ(solver.solve(program.view(), solution), QpStatus::optimal) << trial << " " << round;
      ASSERT_LT(optimality_error(program.view(), solution), 1e-9) << trial << " " << round;
      program.gradient = random.vector(std::ssize(program.gradient));
      // The last start is nonsense.
      for (Activity& activity : solution.activities) {
        if (round == 1) activity = static_cast<Activity>(random.integer(0, 4));
      }
    }
  }
}

TEST(ActiveSet, ElasticRowsHaveMultipliersWithinTheirPenalties) {
  Random random(2);
  for (int trial = 0; trial < 4 * kTrials; ++trial) {
    OwnedProgram program = any_program(random, trial);
    for (std::size_t i = 0; i < program.row_lower.size(); ++i) {
      program.penalties.push_back(i % 3 == 0 ? kInfinity : random.uniform(0.1, 3));
      const double shift = i % 3 == 1 ? random.uniform(-2, 2) : 0;
      program.row_lower[i] += shift;
      program.row_upper[i] += shift;
    }
    ASSERT_LT(optimality_error(program.view(), solve_primal(program.view())), 1e-9) << trial;
  }
}

TEST(ActiveSet, InfeasibleProgramEndsAtTheLeastViolationWithinTheBounds) {
  Random random(3);
  for (int trial = 0; trial < kTrials; ++trial) {
    OwnedProgram program = degenerate_program(random, random.vector(6), 12);
    for (Index i = 0; i < 4; ++i) program.row_lower[i] = program.row_upper[i] = random.uniform(30, 60);
    const QpSolution solution = solve_primal(program.view(), QpStatus::infeasible);
    fill(program.gradient, 0);
    fill(program.hessian.values(), 0);
    program.penalties.assign(12, 1);
    ASSERT_LT(optimality_error(program.view(), solution), 1e-9) << trial;
  }
}

TEST(ActiveSet, WarmStartFromTheActiveSetSavesMostSteps) {
  Random random(4);
  const OwnedProgram program = degenerate_program(random, random.vector(40, 0.1, 1), 25);
  QpSolution cold = solve_primal(program.view());
  cold.x.clear();
  const QpSolution warm = solve_primal(program.view(), QpStatus::optimal, cold);
  EXPECT_LT(5 * warm.iterations, cold.iterations);
  EXPECT_NEAR(warm.objective, cold.objective, 1e-10);
}

TEST(ActiveSet, DoesNotCycleOnTheExampleOfBeale) {
  OwnedProgram program(DenseMatrix(4, 4), {-0.75, 150, -0.02, 6},
                       by_rows({{0.25, -60, -0.04, 9}, {0.5, -90, -0.02, 3}, {0, 0, 1, 0}}),
                       Vector(3, -kInfinity), {0, 0, 1});
  program.lower.assign(4, 0);
  const QpSolution vertex{.activities = List<Activity>(4, Activity::at_lower)};
  EXPECT_NEAR(solve_primal(program.view(), QpStatus::optimal, vertex).objective, -0.05, 1e-14);
}

TEST(ActiveSet, LeavesASaddleThatIsFlatAlongEachAxis) {
  OwnedProgram program(by_rows({{0, 1}, {1, 0}}), {0, 0}, DenseMatrix(0, 2), {}, {});
  solve_primal(program.view(), QpStatus::unbounded);
  program.lower = {-1, 0};
  program.upper = {0, 2};
  EXPECT_EQ(solve_primal(program.view()).objective, -2);
}

TEST(ActiveSet, ReportsARayOfZeroCurvatureAsUnbounded) {
  const OwnedProgram program(by_rows({{1, -1}, {-1, 1}}), {-1, -1}, by_rows({{1, -2}}), {-kInfinity}, {3});
  solve_primal(program.view(), QpStatus::unbounded);
}

TEST(ActiveSet, StopsAtItsIterationLimit) {
  Random random(5);
  const OwnedProgram program = degenerate_program(random, random.vector(20), 20);
  QpSolution solution;
  EXPECT_EQ(ActiveSetSolver().solve(program.view(), solution, {.max_iterations = 2}),
            QpStatus::iteration_limit);
  EXPECT_EQ(solution.iterations, 2);
}

TEST(DualActiveSet, SolvesExample9_5_2OfSunAndYuanInTwoSteps) {
  const OwnedProgram program(by_rows({{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}), {0, -3, -1},
                             by_rows({{-1, -1, -1}, {0, -1, 1}}), {-1, -1}, {kInfinity, kInfinity});
  const QpSolution solution = solve_dual(program.view());
  EXPECT_LT(distance(solution.x, Vector{-1, 1.5, 0.5}), 1e-14);
  EXPECT_LT(distance(solution.row_multipliers, Vector{-1, -0.5}), 1e-14);
  EXPECT_EQ(solution.iterations, 2);
}

TEST(DualActiveSet, AgreesWithThePrimalMethodOnSparseConvexPrograms) {
  Random random(6);
  for (int trial = 0; trial < kTrials; ++trial) {
    OwnedProgram program = any_program(random, 2);
    program.hessian = sparse_copy(program.hessian.dense());
    const QpSolution solution = solve_dual(program.view());
    ASSERT_LT(optimality_error(program.view(), solution), 1e-9) << trial;
    ASSERT_LT(distance(solution.x, solve_primal(program.view()).x), 1e-9) << trial;
  }
}

TEST(DualActiveSet, BlamesTheRowsThatContradictAndRefusesFlatHessians) {
  OwnedProgram program(by_rows({{1, 0}, {0, 1}}), {0, 0}, by_rows({{1, 1}, {1, 0}, {2, 2}}),
                       {1, -5, -kInfinity}, {kInfinity, 5, 1});
  EXPECT_LT(distance(solve_dual(program.view(), QpStatus::infeasible).row_multipliers, Vector{-2, 0, 1}),
            1e-14);
  program.hessian.dense()(1, 1) = 0;
  solve_dual(program.view(), QpStatus::not_convex);
}

class EqualityQp : public testing::TestWithParam<EqualityMethod> {
 protected:
  static QpSolution solve(const OwnedProgram& program, QpStatus expected = QpStatus::optimal) {
    QpSolution solution;
    EXPECT_EQ(EqualityQpSolver().solve(program.view(), GetParam(), solution), expected);
    return solution;
  }
};

INSTANTIATE_TEST_SUITE_P(Methods, EqualityQp,
                         testing::Values(EqualityMethod::elimination, EqualityMethod::null_space,
                                         EqualityMethod::kkt));

TEST_P(EqualityQp, SolvesExample9_3_1OfSunAndYuan) {
  const QpSolution solution = solve({by_rows({{2, 0, 0}, {0, -2, 0}, {0, 0, -2}}),
                                     {0, 0, 0},
                                     by_rows({{1, 1, 1}, {0, 1, -1}}),
                                     {1, 1},
                                     {1, 1}});
  EXPECT_LT(distance(solution.x, Vector{-1, 1.5, 0.5}), 1e-14);
  EXPECT_LT(distance(solution.row_multipliers, Vector{2, 1}), 1e-14);
}

TEST_P(EqualityQp, MeetsTheOptimalityConditionsWithDependentRows) {
  Random random(7);
  for (int trial = 0; trial < kTrials / 3; ++trial) {
    const Index n = random.integer(1, 9);
    const Index rank = random.integer(0, n);
    DenseMatrix a;
    multiply(random.matrix(rank + random.integer(0, 3), rank), Transpose::no, random.matrix(rank, n),
             Transpose::no, a);
    const Vector targets = times(a, random.vector(n));
    const OwnedProgram program(random.with_eigenvalues(random.vector(n, 0.1, 1)), random.vector(n), a,
                               targets, targets);
    ASSERT_LT(optimality_error(program.view(), solve(program)), 1e-9) << trial;
  }
}

TEST_P(EqualityQp, TellsContradictionsSaddlesAndRaysFromFlatMinima) {
  const DenseMatrix twice = by_rows({{1, 1}, {2, 2}});
  const DenseMatrix ones = by_rows({{1, 1}, {1, 1}});
  const Vector blame = solve({ones, {0, 0}, twice, {1, 3}, {1, 3}}, QpStatus::infeasible).row_multipliers;
  EXPECT_GT(blame[0], 0);
  EXPECT_NEAR(blame[0], -2 * blame[1], 1e-14);
  solve({by_rows({{0, 1}, {1, 0}}), {0, 0}, twice, {0, 0}, {0, 0}}, QpStatus::unbounded);
  solve({ones, {1, 0}, twice, {1, 2}, {1, 2}}, QpStatus::unbounded);
  EXPECT_NEAR(solve({ones, {1, 1}, twice, {1, 2}, {1, 2}}).objective, 1.5, 1e-14);
}

// A banded Hessian leaves such entries in the basis, far from its diagonal.
TEST(NullSpaceBasis, StaysOrthonormalWhenItConcentratesSubnormalEntries) {
  NullSpaceBasis basis;
  basis.reset(3, 0);
  for (Index j = 0; j < 3; ++j) basis.free_variable(j, {});
  Vector reduced{3e-320, -2e-320, 1e-321};
  basis.concentrate(reduced, 0);
  for (Index j = 0; j < 3; ++j) {
    Vector column(3);
    basis.null_column(j, column);
    EXPECT_NEAR(norm(column), 1, 1e-15);
  }
}

}  // namespace
}  // namespace cordon::test
