// A linear solver of the user's, through the C ABI.
#include "linalg/factors/indefinite_factor.hpp"
#include "support/client.hpp"

namespace cordon::test {
namespace {

// A dense solver. The hooks see its answers, and return the code.
struct DenseSolver {
  std::function<int(Index& negative, Index& zero)> after_factorize = [](Index&, Index&) { return CORDON_OK; };
  std::function<int(Span x)> after_backsolve = [](Span) { return CORDON_OK; };
  int analyse_code = CORDON_OK;
  Index analyses = 0;
  Index factorizations = 0;
  Indices rows;
  Indices cols;
  DenseMatrix matrix;
  IndefiniteFactor factor;

  static int analyse(Index order, Index count, const Index* rows, const Index* cols, const double* /*values*/,
                     void* user) {
    DenseSolver& self = *static_cast<DenseSolver*>(user);
    ++self.analyses;
    self.rows.assign(rows, rows + count);
    self.cols.assign(cols, cols + count);
    self.matrix = DenseMatrix(order, order);
    return self.analyse_code;
  }
  static int factorize(Index count, const double* values, Index* negative, Index* zero, void* user) {
    DenseSolver& self = *static_cast<DenseSolver*>(user);
    ++self.factorizations;
    fill(self.matrix.values(), 0);
    for (Index k = 0; k < count; ++k) {
      EXPECT_GE(self.rows[k], self.cols[k]);
      self.matrix(self.rows[k], self.cols[k]) = self.matrix(self.cols[k], self.rows[k]) = values[k];
    }
    self.factor.factor(self.matrix);
    *negative = self.factor.inertia().negative;
    *zero = self.factor.inertia().zero;
    return self.after_factorize(*negative, *zero);
  }
  static int backsolve(Index order, double* b, void* user) {
    DenseSolver& self = *static_cast<DenseSolver*>(user);
    self.factor.solve(Span(b, order));
    return self.after_backsolve(Span(b, order));
  }
};

const Vector kInsideCircle{0.3, 0.1};

// The point of the unit circle with the largest product of its coordinates. The first Hessians are
// indefinite.
Answer solve_with(DenseSolver& solver, const Settings& settings = {}) {
  Client client(2);
  client.objective([](View x) { return -x[0] * x[1]; })
      .gradient([](View x, Span g) {
        copy(Vector{-x[1], -x[0]}, g);
      })
      .constraints({1}, {1}, [](View x, Span c) { c[0] = dot(x, x); })
      .constraint_jacobian([](View x, Span j) { assign_scaled(j, 2, x); })
      .lagrangian_hessian([](View, double f, View y, Span h) {
        copy(Vector{2 * y[0], -f, -f, 2 * y[0]}, h);
      });
  client.configure = [&](cordon_options* options) {
    must(cordon_options_set_linear_solver(options, DenseSolver::analyse, DenseSolver::factorize,
                                          DenseSolver::backsolve, &solver));
  };
  return client.solve(kInsideCircle, settings);
}

void expect_refusal(DenseSolver& solver, const char* words) {
  const Answer answer = solve_with(solver);
  EXPECT_ERROR(answer.status, CORDON_ERROR_CALLBACK, words);
  EXPECT_EQ(answer.x, kInsideCircle);
}

TEST(LinearSolver, ServesAutoWithOneAnalysis) {
  DenseSolver solver;
  const Answer answer = solve_with(solver);
  ASSERT_EQ(answer.status, CORDON_CONVERGED) << answer.why();
  EXPECT_NEAR(answer.real("objective"), -0.5, 1e-8);
  EXPECT_EQ(answer.text("method"), "interior");
  EXPECT_EQ(answer.text("unused_options"), "");
  EXPECT_EQ(solver.analyses, 1);
  EXPECT_GE(solver.factorizations, answer.count("iterations"));
}

TEST(LinearSolver, IsReportedWhenTheMethodDoesNotUseIt) {
  DenseSolver solver;
  EXPECT_EQ(solve_with(solver, {{"method", "sqp"}}).text("unused_options"), "linear_solver");
  EXPECT_EQ(solver.analyses, 0);
}

TEST(LinearSolver, MayWorkInSinglePrecisionAndFindSomeMatricesSingular) {
  DenseSolver solver;
  solver.after_factorize = [&](Index&, Index&) {
    return solver.factorizations == 2 ? CORDON_UNDEFINED : CORDON_OK;
  };
  solver.after_backsolve = [](Span x) {
    for (double& entry : x) entry = static_cast<float>(entry);
    return CORDON_OK;
  };
  const Answer answer = solve_with(solver);
  ASSERT_EQ(answer.status, CORDON_CONVERGED) << answer.why();
  EXPECT_NEAR(answer.real("objective"), -0.5, 1e-8);
}

TEST(LinearSolver, MayStopTheSolve) {
  DenseSolver solver;
  solver.after_backsolve = [](Span) { return CORDON_STOP; };
  EXPECT_EQ(solve_with(solver).status, CORDON_STOPPED);
}

TEST(LinearSolver, AFailureIsNamed) {
  DenseSolver solver;
  solver.after_backsolve = [](Span) { return -3; };
  expect_refusal(solver, "backsolve callback returned -3");
  solver.after_factorize = [](Index&, Index&) { return -9; };
  expect_refusal(solver, "factorize callback returned -9");
  solver.after_factorize = [](Index&, Index&) { return CORDON_UNDEFINED; };
  expect_refusal(solver, "diagonally dominant");
  solver.analyse_code = CORDON_UNDEFINED;
  expect_refusal(solver, "could not analyse a matrix of order 3");
}

TEST(LinearSolver, AnImpossibleInertiaIsAnError) {
  const Index most = std::numeric_limits<Index>::max();
  for (const auto& counts :
       std::vector<Indices>{{0, 0}, {2, 0}, {3, 0}, {-1, 0}, {1, -1}, {1, 1}, {most, most}}) {
    DenseSolver solver;
    solver.after_factorize = [&](Index& negative, Index& zero) {
      negative = counts[0];
      zero = counts[1];
      return CORDON_OK;
    };
    expect_refusal(solver, "zero eigenvalues, but this matrix of order 3 has at least");
  }
}

TEST(LinearSolver, AWrongSolutionIsAnError) {
  DenseSolver solver;
  solver.after_backsolve = [](Span x) { return fill(x, kNaN), CORDON_OK; };
  expect_refusal(solver, "no finite solution");
  solver.after_backsolve = [](Span x) { return scale(x, -1), CORDON_OK; };
  expect_refusal(solver, "does not solve the system");
}

TEST(LinearSolver, TakesAllThreeCallbacksOrNone) {
  cordon_options* options = nullptr;
  must(cordon_options_create(&options));
  EXPECT_ERROR(cordon_options_set_linear_solver(options, DenseSolver::analyse, nullptr,
                                                DenseSolver::backsolve, nullptr),
               CORDON_ERROR_ARGUMENT, "factorize is null");
  must(cordon_options_set_linear_solver(options, nullptr, nullptr, nullptr, nullptr));
  cordon_options_destroy(options);
}

}  // namespace
}  // namespace cordon::test
