// The solver handle: changes between solves, warm starts, and the order of calls.
#include "support/formulas.hpp"
#include "support/handle.hpp"

namespace cordon::test {
namespace {

Jet bowl(const Jets& x) { return square(x[0] - 3) + square(x[1] - 2); }

TEST(Solver, TakesChangesOnlyThroughAnUpdate) {
  Client client(2);
  Handle handle(pose_objective(client, bowl, Given::hessian));
  client.linear_constraints({-kInfinity}, {1}, {1, 0});
  EXPECT_NEAR(handle.solve({0, 0}).x[0], 3, 1e-8);
  handle.update(client);
  EXPECT_NEAR(handle.solve({0, 0}).x[0], 1, 1e-8);
  handle.update(client.linear_constraints({-kInfinity}, {1}, {2, 0}));
  EXPECT_EQ(handle.solve({0, 0}).x, client.solve({0, 0}).x);
  EXPECT_ERROR(cordon_solver_update(handle.get(), Client(3).handle(), nullptr), CORDON_ERROR_ARGUMENT,
               "for 2 variables");
}

TEST(Solver, AFailedSolveLeavesItUsable) {
  Client client(2);
  Handle handle(pose_objective(client, bowl, Given::gradient), {{"warm_start", "true"}});
  const Answer first = handle.solve({0, 0});
  client.code_of_call = [](Index) { return 99; };
  const Answer failed = handle.solve({1, 1});
  EXPECT_EQ(failed.status, CORDON_ERROR_CALLBACK);
  EXPECT_EQ(failed.x, (Vector{1, 1}));
  EXPECT_ERROR(handle.covariance().status, CORDON_ERROR_ARGUMENT, "no solution");
  client.code_of_call = [&](Index) {
    EXPECT_ERROR(handle.solve({0, 0}).status, CORDON_ERROR_ARGUMENT, "in use");
    return CORDON_OK;
  };
  EXPECT_EQ(handle.solve({0, 0}).x, first.x);
}

// Cold solves start from the last answer too, so only what the handle carries makes the difference.
Index points_of_later_solves(Client& client, double& data, Index n, Settings settings, bool is_warm) {
  settings["warm_start"] = is_warm ? "true" : "false";
  data = 1;
  Handle handle(client, settings);
  Answer answer = handle.solve(Vector(n, 0.5));
  Index points = 0;
  for (int k = 0; k < 8; ++k) {
    data += 0.01;
    answer = handle.solve(answer.x);
    EXPECT_EQ(answer.status, CORDON_CONVERGED) << answer.why();
    points += answer.count("evaluations");
  }
  return points;
}

TEST(Solver, AWarmSolveKeepsItsQuasiNewtonMatrix) {
  constexpr Index kSize = 8;
  double data = 1;
  const ScalarFormula chain = [&](const Jets& x) {
    Jet sum = square(x[0] - data);
    for (Index j = 1; j < kSize; ++j)
      sum += static_cast<double>(j * j) * square(x[j] - sin(x[j - 1]) - 0.1 * data);
    return sum;
  };
  for (const char* method : {"trust_region", "quasi_newton", "sqp", "interior"}) {
    Client client(kSize);
    pose_objective(client, chain, Given::gradient);
    if (method == std::string("sqp") || method == std::string("interior"))
      pose_constraints(
          client, chain, {-kInfinity}, {0.5}, [](const Jets& x) { return Jets{x[1] * x[2]}; },
          Given::gradient);
    EXPECT_LT(points_of_later_solves(client, data, kSize, {{"method", method}}, true),
              0.8 * points_of_later_solves(client, data, kSize, {{"method", method}}, false))
        << method;
  }
}

TEST(Solver, AWarmSolveKeepsItsRadius) {
  Client client(2);
  Handle handle(pose_objective(client, bowl, Given::hessian),
                {{"warm_start", "true"}, {"initial_radius", "1e-6"}});
  EXPECT_GT(handle.solve({0, 0}).count("iterations"), 6);
  EXPECT_LE(handle.solve({2, 2}).count("iterations"), 1);
}

TEST(Solver, AWarmSolveKeepsItsMultipliersUnlessTheProblemHasSome) {
  Client client(2);
  pose_objective(client, bowl, Given::hessian);
  pose_constraints(
      client, bowl, {-kInfinity}, {1}, [](const Jets& x) { return Jets{square(x[0]) + square(x[1])}; },
      Given::hessian);
  Handle handle(client, {{"warm_start", "true"}, {"method", "interior"}});
  const Answer first = handle.solve({0, 0});
  EXPECT_LE(handle.solve(first.x).count("iterations"), 1);
  must(cordon_problem_set_multipliers(client.handle(), "constraint_multipliers", 1, Vector{100}.data()));
  handle.update(client);
  EXPECT_GT(handle.solve(first.x).count("iterations"), 1);
}

TEST(Solver, WarmSolvesAtZeroLeaveTheUnitsUsable) {
  double centre = 0;
  Client client(2);
  pose_objective(
      client, [&](const Jets& x) { return square(x[0] - centre) + square(x[1] - x[0]); }, Given::nothing);
  Handle handle(client.linear_constraints({0}, {0}, {1, -1}), {{"warm_start", "true"}});
  Answer answer{0, {1, 1}};
  for (int k = 0; k < 30; ++k)
    ASSERT_EQ((answer = handle.solve(answer.x)).status, CORDON_CONVERGED) << k << answer.why();
  centre = 1;
  EXPECT_NEAR(handle.solve(answer.x).x[1], 1, 1e-6);
}

TEST(Stepping, NeedsNoCallbackAndRefusesCallsOutOfOrder) {
  Client client(1);
  must(cordon_problem_set_requests(client.handle(), CORDON_REQUEST_RESIDUALS));
  must(cordon_problem_set_residuals(client.handle(), 1, nullptr, nullptr));
  EXPECT_ERROR(client.solve({0}).status, CORDON_ERROR_ARGUMENT, "cordon_solver_solve");
  Handle handle(client);
  const cordon_result* shown = nullptr;
  const auto reply = [&](int code, const Vector& values) {
    return cordon_solver_reply(handle.get(), code, std::ssize(values), values.data(), &shown);
  };
  double x = 1;
  EXPECT_ERROR(reply(CORDON_OK, {1}), CORDON_ERROR_ARGUMENT, "no request is pending");
  EXPECT_ERROR(cordon_solver_solve(handle.get(), &x, nullptr), CORDON_ERROR_ARGUMENT, "is null");
  ASSERT_EQ(cordon_solver_solve(handle.get(), &x, &shown), CORDON_PENDING);
  EXPECT_ERROR(handle.solve({0}).status, CORDON_ERROR_ARGUMENT, "a request is pending");
  EXPECT_ERROR(handle.covariance().status, CORDON_ERROR_ARGUMENT, "a request is pending");
  EXPECT_ERROR(cordon_solver_update(handle.get(), client.handle(), nullptr), CORDON_ERROR_ARGUMENT,
               "a request is pending");
  EXPECT_ERROR(reply(CORDON_OK, {1, 2}), CORDON_ERROR_ARGUMENT, "for 1 values, but count = 2");
  EXPECT_ERROR(reply(7, {1}), CORDON_ERROR_ARGUMENT, "code = 7");
  EXPECT_EQ(array_of(shown, "x"), Vector{1});
  EXPECT_ERROR(reply(CORDON_UNDEFINED, {}), CORDON_ERROR_START, "no value at the start");
  EXPECT_EQ(shown, nullptr);

  handle.respond = [](const cordon_result* request, Span r) {
    return r[0] = (array_of(request, "x")[0] - 2) / 0.25, CORDON_OK;
  };
  EXPECT_NEAR(handle.solve({0}).x[0], 2, 1e-8);
  EXPECT_NEAR(handle.covariance().array("standard_errors")[0], 0.25, 1e-6);
  EXPECT_NEAR(handle.profile(0).real("upper"), 2.25, 1e-6);
  handle.respond = [](const cordon_result*, Span) { return CORDON_STOP; };
  EXPECT_EQ(handle.solve({0}).status, CORDON_STOPPED);
}

TEST(Stepping, ARequestedMatrixNeedsALayout) {
  Client client(1);
  cordon_solver* solver = nullptr;
  EXPECT_ERROR(cordon_problem_set_requests(client.handle(), -1), CORDON_ERROR_ARGUMENT, "no sum");
  must(cordon_problem_set_requests(client.handle(), CORDON_REQUEST_OBJECTIVE + CORDON_REQUEST_HESSIAN));
  EXPECT_ERROR(cordon_solver_create(client.handle(), nullptr, &solver), CORDON_ERROR_ARGUMENT,
               "has no layout");
  EXPECT_EQ(solver, nullptr);
}

}  // namespace
}  // namespace cordon::test
