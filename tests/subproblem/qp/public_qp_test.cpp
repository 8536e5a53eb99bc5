// Quadratic programs and the two-ball subproblem through the C ABI.
#include "support/client.hpp"
#include "support/random_matrices.hpp"

namespace cordon::test {
namespace {

using QpHandle = std::unique_ptr<cordon_qp, decltype(&cordon_qp_destroy)>;

// |x - (2, 0)|^2 / 2 - 2, subject to x + y = 1.
QpHandle projection(const char* method, double curvature = 1) {
  cordon_qp* qp = nullptr;
  must(cordon_qp_create(method, 2, &qp));
  const Vector hessian{curvature, 0, 0, curvature}, gradient{-2, 0}, ones{1, 1};
  must(cordon_qp_set_hessian(qp, CORDON_DENSE_ROWS, 0, nullptr, nullptr, hessian.data()));
  must(cordon_qp_set_gradient(qp, gradient.data()));
  must(cordon_qp_set_linear_constraints(qp, 1, ones.data(), ones.data(), CORDON_DENSE_ROWS, 0, nullptr,
                                        nullptr, ones.data()));
  return {qp, cordon_qp_destroy};
}

TEST(PublicQp, EveryMethodGivesTheSameSolutionAndMultiplier) {
  for (const char* method :
       {"auto", "active_set", "goldfarb_idnani", "interior", "elimination", "null_space", "KKT"}) {
    const QpHandle qp = projection(method);
    Vector x{7, 7};
    double value = 0, multiplier = 0;
    EXPECT_EQ(cordon_qp_solve(qp.get(), x.data(), &value), CORDON_CONVERGED) << method;
    must(cordon_qp_get_multipliers(qp.get(), nullptr, &multiplier));
    EXPECT_LT(distance(Vector{x[0], x[1], value, multiplier}, Vector{1.5, -0.5, -1.75, 0.5}), 1e-8) << method;
  }
}

TEST(PublicQp, AnElasticRowIsPaidForWhereAStrictOneIsInfeasible) {
  const QpHandle qp = projection("auto");
  Vector x{0, 0};
  const double penalty = 3;
  double value = 0;
  must(cordon_qp_set_bounds(qp.get(), nullptr, x.data()));
  EXPECT_EQ(cordon_qp_solve(qp.get(), x.data(), nullptr), CORDON_INFEASIBLE);
  must(cordon_qp_set_penalties(qp.get(), &penalty));
  EXPECT_EQ(cordon_qp_solve(qp.get(), x.data(), &value), CORDON_CONVERGED);
  EXPECT_EQ(value, penalty);
}

TEST(PublicQp, ConcaveProgramsAreUnboundedOrRefused) {
  Vector x{7, 7};
  EXPECT_ERROR(cordon_qp_solve(projection("goldfarb_idnani", -1).get(), x.data(), nullptr),
               CORDON_ERROR_INDEFINITE, "active_set");
  EXPECT_EQ(x, (Vector{7, 7}));
  for (const char* method : {"auto", "kkt"}) {
    EXPECT_EQ(cordon_qp_solve(projection(method, -1).get(), x.data(), nullptr), CORDON_UNBOUNDED) << method;
  }
}

TEST(PublicQp, AutoSolvesALargeSparseProgramInAFewIterations) {
  const Index n = 2000;
  Indices diagonal(n);
  for (Index j = 0; j < n; ++j) diagonal[j] = j;
  const Vector ones(n, 1), zeros(n), gradient = Random(1).vector(n);
  cordon_qp* created = nullptr;
  must(cordon_qp_create("auto", n, &created));
  const QpHandle qp(created, cordon_qp_destroy);
  must(cordon_qp_set_hessian(created, CORDON_COORDINATE, n, diagonal.data(), diagonal.data(), ones.data()));
  must(cordon_qp_set_gradient(created, gradient.data()));
  must(cordon_qp_set_bounds(created, zeros.data(), nullptr));
  Vector x(n);
  Index iterations = 0;
  EXPECT_EQ(cordon_qp_solve(created, x.data(), nullptr), CORDON_CONVERGED);
  must(cordon_qp_get_iterations(created, &iterations));
  EXPECT_LT(iterations, 50);
  for (Index j = 0; j < n; ++j) ASSERT_NEAR(x[j], std::max(0.0, -gradient[j]), 1e-4);
}

TEST(PublicQp, BadInputNamesItsCause) {
  cordon_qp* none = nullptr;
  EXPECT_ERROR(cordon_qp_create("simplex", 2, &none), CORDON_ERROR_ARGUMENT, "simplex");
  EXPECT_ERROR(cordon_qp_set_gradient(nullptr, nullptr), CORDON_ERROR_ARGUMENT, "qp is null");
  const QpHandle qp = projection("kkt");
  Vector x{0, kNaN};
  const Vector low{2, 2}, high{1, 3};
  EXPECT_ERROR(cordon_qp_get_multipliers(qp.get(), x.data(), nullptr), CORDON_ERROR_ARGUMENT,
               "no solution yet");
  EXPECT_ERROR(cordon_qp_solve(qp.get(), x.data(), nullptr), CORDON_ERROR_ARGUMENT, "x[1]");
  EXPECT_ERROR(cordon_qp_set_penalties(qp.get(), x.data()), CORDON_ERROR_ARGUMENT, "penalties[0]");
  EXPECT_ERROR(cordon_qp_set_bounds(qp.get(), low.data(), high.data()), CORDON_ERROR_ARGUMENT, "lower[0]");
  must(cordon_qp_set_linear_limits(qp.get(), low.data(), nullptr));
  x[1] = 0;
  EXPECT_ERROR(cordon_qp_solve(qp.get(), x.data(), nullptr), CORDON_ERROR_UNSUPPORTED, "inequalities");
}

TEST(PublicTwoBall, SaysWhetherItsStepIsProvedGlobal) {
  const Vector g{2, 0}, identity{1, 0, 0, 1}, saddle{-2, 0, 0, 2}, c{-2, 0};
  Vector step(2), multipliers(2);
  int is_global = -1;
  const auto solve = [&](const char* method, const Vector& b, double radius) {
    return cordon_solve_two_ball(method, 2, 2, CORDON_DENSE_ROWS, b.data(), g.data(), identity.data(),
                                 c.data(), radius, 1, step.data(), multipliers.data(), &is_global);
  };
  for (const char* method : {"exact", "subspace"}) {
    EXPECT_EQ(solve(method, identity, 2), CORDON_CONVERGED);
    EXPECT_LT(distance(Vector{step[0], step[1], multipliers[0], multipliers[1]}, Vector{1, 0, 0, 3}), 1e-9);
    EXPECT_EQ(is_global, 1);
    EXPECT_EQ(solve(method, saddle, 2), CORDON_CONVERGED);
    EXPECT_LT(distance(step, Vector{2, 0}), 1e-9);
    EXPECT_EQ(is_global, 0);
    EXPECT_EQ(solve(method, identity, 0.5), CORDON_INFEASIBLE);
  }
  EXPECT_ERROR(solve("exact", identity, -1), CORDON_ERROR_ARGUMENT, "radius");
}

}  // namespace
}  // namespace cordon::test
