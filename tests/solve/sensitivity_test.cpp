// Sensitivities, beside solves on either side.
#include "support/formulas.hpp"
#include "support/handle.hpp"

namespace cordon::test {
namespace {

constexpr std::array kOutputs{"x", "bound_multipliers", "constraint_multipliers", "linear_multipliers"};

// A bound, a nonlinear row and a linear one are active, and one more of each is not. The variables have the
// units 1, `unit`, 1, 1 / `unit` and 1.
struct Perturbed {
  Perturbed(Given given, double size) : unit(size) {
    const auto natural = [this](Jets x) { return x[1] = x[1] / unit, x[3] = x[3] * unit, x; };
    const ScalarFormula f = [=, this](const Jets& at) {
      const Jets x = natural(at);
      Jet sum = exp(data["parameters"][0] * x[0]) + square(x[1] - 3) + x[0] * x[2] + square(x[3] - x[2]) +
                square(x[4] + 2) + x[4] * x[1] / 4;
      for (std::size_t j = 0; j < x.size(); ++j) sum += data["gradient"][j] * at[j];
      return sum;
    };
    rows = [=, this](const Jets& at) {
      const Jets x = natural(at);
      return Jets{square(x[0]) + data["parameters"][1] * square(x[1]) + square(x[2]), x[0] * x[3]};
    };
    pose_residuals(
        pose_objective(client, f, given), 2,
        [=, this](const Jets& at) {
          const Jets x = natural(at);
          return Jets{x[0] * x[1] - 3 * data["parameters"][0], x[2] - 0.5};
        },
        given)
        .loss("cauchy", 1);
    pose_constraints(client, f, {0, 0}, {0, 0}, rows, given);
    must(cordon_problem_set_parameters(client.handle(), 2, data["parameters"].data()));
    set_limits();
  }

  Client& set_limits() {
    const auto moved = [&](const char* name, Vector limits) {
      return add_scaled(limits, 1, data[name]), limits;
    };
    client.bounds(moved("bounds", {-9, -9 * unit, -9, -9 / unit, -1}),
                  moved("bounds", {9, 9 * unit, 9, 9 / unit, 9}));
    client.constraints(moved("constraint_limits", {-9, -9}), moved("constraint_limits", {4, 9}),
                       values_of(rows));
    return client.linear_constraints(moved("linear_limits", {2, -9}), moved("linear_limits", {9, 9}),
                                     {1, 0, 1, unit, 0.5, 1, 0, 0, 0, 1});
  }

  double unit;
  std::map<std::string, Vector> data{{"parameters", {0.5, 1.5}},
                                     {"gradient", Vector(5)},
                                     {"bounds", Vector(5)},
                                     {"constraint_limits", Vector(2)},
                                     {"linear_limits", Vector(2)}};
  VectorFormula rows;
  Client client{5};
};

void expect_close(View found, View expected, double share) {
  ASSERT_EQ(found.size(), expected.size());
  for (std::size_t k = 0; k < found.size(); ++k)
    EXPECT_NEAR(found[k], expected[k], share * std::abs(expected[k]) + 1e-9 * max_norm(expected) + 1e-14)
        << k;
}

void compare_with_solves(Given given, double unit, const char* method) {
  constexpr double kChange = 1e-4;
  Perturbed posed(given, unit);
  Perturbed exact(Given::hessian, unit);
  Handle handle(posed.client, {{"method", method}});
  const Answer solution = handle.solve({0.5, unit, 0.5, 1 / unit, 0});
  ASSERT_EQ(solution.status, CORDON_CONVERGED) << solution.why();
  for (auto& [input, values] : exact.data) {
    SCOPED_TRACE(input);
    Vector direction(values.size());
    fill_scrambled(direction, 1);
    if (input == "gradient") direction[1] /= unit, direction[3] *= unit;
    const Answer rates = handle.forward(input.c_str(), direction);
    ASSERT_EQ(rates.status, CORDON_CONVERGED) << rates.why();
    const auto solve_after = [&, &moved = values](double change) {
      add_scaled(moved, change, direction);
      return exact.set_limits().solve(solution.x, {{"tolerance", "1e-12"}});
    };
    const Answer above = solve_after(kChange);
    const Answer below = solve_after(-2 * kChange);
    solve_after(kChange);
    const double share = given == Given::nothing ? 1e-3 : 1e-4;
    EXPECT_NEAR(rates.real("objective"), (above.real("objective") - below.real("objective")) / (2 * kChange),
                share);
    EXPECT_NEAR(dot(handle.adjoint("objective", {2}).array(input.c_str()), direction),
                2 * rates.real("objective"), share);
    for (const char* output : kOutputs) {
      SCOPED_TRACE(output);
      Vector expected = above.array(output);
      combine(expected, 0.5 / kChange, expected, -0.5 / kChange, below.array(output));
      expect_close(rates.array(output), expected, share);
      const double sum = dot(expected, rates.array(output));
      EXPECT_NEAR(dot(handle.adjoint(output, expected).array(input.c_str()), direction), sum,
                  share * std::abs(sum));
    }
  }
  EXPECT_EQ(posed.data["parameters"], (Vector{0.5, 1.5}));
  EXPECT_EQ(handle.covariance().array("bound_activity"), (Vector{0, 0, 0, 0, 2}));
  EXPECT_EQ(handle.covariance().array("linear_activity"), (Vector{2, 0}));
}

TEST(Sensitivity, ForwardAndAdjointAgreeWithSolves) {
  for (const Given given : {Given::hessian, Given::gradient, Given::nothing}) {
    for (const double unit : {1.0, 1e4}) {
      for (const char* method : {"sqp", "interior"}) {
        SCOPED_TRACE(testing::Message()
                     << method << ", derivatives " << static_cast<int>(given) << ", unit " << unit);
        compare_with_solves(given, unit, method);
      }
    }
  }
}

TEST(Sensitivity, AParameterMayHaveAnySize) {
  for (const auto& [value, width] :
       {std::pair{0.0, 1.0}, {1e-13, 1.0}, {3e-10, 1e-10}, {0.0, 1e-9}, {6563.0, 1.0}}) {
    double parameter = value;
    Client client(1);
    pose_objective(
        client,
        [&, at = value, size = width](const Jets& x) {
          return square(x[0] - std::exp((parameter - at) / size));
        },
        Given::gradient);
    must(cordon_problem_set_parameters(client.handle(), 1, &parameter));
    Handle handle(client);
    handle.solve({0});
    EXPECT_NEAR(handle.forward("parameters", {1}).x[0] * width, 1, 1e-3) << value;
  }
}

TEST(Sensitivity, AWeaklyActiveLimitIsReported) {
  for (const char* method : {"trust_region", "interior"}) {
    Client client(2);
    pose_objective(
        client, [](const Jets& x) { return square(x[0] - 1) + square(x[1] - 2); }, Given::hessian);
    Handle handle(client.bounds({1, -9}, {9, 1}), {{"method", method}});
    const Answer solution = handle.solve({3, 0});
    ASSERT_EQ(solution.status, CORDON_CONVERGED) << solution.why();
    const Answer rates = handle.forward("gradient", {-1, -1});
    EXPECT_EQ(rates.status, CORDON_DEGENERATE) << method;
    EXPECT_EQ(rates.array("bound_activity"), (Vector{1, 2}));
    EXPECT_NE(rates.why().find("the bound of variable 0 is weakly active"), std::string::npos);
    expect_close(rates.x, Vector{0.5, 0}, 1e-8);
  }
}

// A chain of springs, large enough for the sparse factor, whose differences from one node to the next may be
// all that counts.
void pose_springs(Client& client, Index n, double anchor) {
  client.objective([=](View x) {
    double sum = anchor * square(x[0]) / 2;
    for (Index j = 1; j < n; ++j) sum += square(x[j] - x[j - 1] - 1) / 2;
    return sum;
  });
  client.gradient([=](View x, Span g) {
    g[0] = anchor * x[0];
    for (Index j = 1; j < n; ++j) g[j - 1] -= g[j] = x[j] - x[j - 1] - 1;
  });
}

TEST(Sensitivity, ASingularReducedHessianIsRefusedUntilAConstraintRemovesIt) {
  for (const Index n : {3, 300}) {
    Client client(n);
    pose_springs(client, n, 0);
    Handle handle(client);
    ASSERT_EQ(handle.solve(Vector(n)).status, CORDON_CONVERGED);
    EXPECT_ERROR(handle.covariance().status, CORDON_ERROR_INDEFINITE, "singular");
    Vector first(n);
    first[0] = 1;
    handle.update(client.linear_constraints({0}, {0}, first));
    EXPECT_ERROR(handle.covariance().status, CORDON_ERROR_ARGUMENT, "since its last update");
    ASSERT_EQ(handle.solve(Vector(n)).status, CORDON_CONVERGED);
    const Answer found = handle.covariance({n - 1, 1});
    ASSERT_EQ(found.status, CORDON_CONVERGED) << found.why();
    expect_close(found.array("covariance"), Vector{static_cast<double>(n - 1), 1, 1, 1}, 1e-5);
  }
}

TEST(Sensitivity, DependentRowsAreReportedAndLeaveXWellDefined) {
  for (const Index n : {3, 300}) {
    Client client(n);
    pose_springs(client, n, 1);
    Client::Pattern band;
    for (Index k = 0; k < 2 * n - 1; ++k) band.rows.push_back((k + 1) / 2), band.cols.push_back(k / 2);
    client.hessian(nullptr, &band);
    Vector rows(2 * n);
    rows[0] = rows[1] = 1, rows[n] = rows[n + 1] = 3;
    Handle handle(client.linear_constraints({2, 6}, {2, 6}, rows));
    ASSERT_EQ(handle.solve(Vector(n)).status, CORDON_CONVERGED);
    const Answer rates = handle.forward("linear_limits", {1, 3});
    ASSERT_EQ(rates.status, CORDON_DEGENERATE) << rates.why();
    EXPECT_EQ(rates.count("dependent"), 1);
    EXPECT_NEAR(rates.x[0], 0.4, 1e-5);
  }
}

TEST(Sensitivity, AVertexMovesWithItsLimits) {
  Client client(2);
  pose_objective(
      client, [](const Jets& x) { return -x[0] - x[1]; }, Given::hessian);
  for (const char* method : {"sqp", "interior"}) {
    Handle handle(client.bounds({0, 0}, {1, 9}).linear_constraints({-9}, {4}, {1, 2}), {{"method", method}});
    handle.solve({0, 0});
    const Answer rates = handle.forward("bounds", {1, 0});
    ASSERT_EQ(rates.status, CORDON_CONVERGED) << rates.why();
    expect_close(rates.x, Vector{1, -0.5}, 1e-8);
  }
}

TEST(Sensitivity, RefusesWhatItCannotKnow) {
  double centre = 1;
  Client client(2);
  pose_objective(
      client, [&](const Jets& x) { return square(x[0] - centre * x[1]) + 1; }, Given::gradient);
  Handle handle(client.bounds({-9, 2}, {9, 2}));
  handle.solve({0, 2});
  EXPECT_ERROR(handle.forward("limits", {1, 0}).status, CORDON_ERROR_ARGUMENT, "linear_limits");
  EXPECT_ERROR(handle.forward("parameters", {1}).status, CORDON_ERROR_ARGUMENT, "has 0 entries");
  EXPECT_ERROR(handle.adjoint("x", {kNaN, 0}).status, CORDON_ERROR_ARGUMENT, "weights[0]");
  EXPECT_ERROR(handle.covariance({2}).status, CORDON_ERROR_ARGUMENT, "no variable 2");
  centre = 2;
  EXPECT_ERROR(handle.covariance().status, CORDON_ERROR_CALLBACK, "solve again");
  centre = 1;
  EXPECT_ERROR(handle.forward("bounds", {0, 1}).status, CORDON_ERROR_UNSUPPORTED, "variable 1 is fixed");
  EXPECT_TRUE(std::isnan(handle.adjoint("x", {1, 0}).array("bounds")[1]));
  Handle cut_short(client, {{"max_iterations", "0"}});
  cut_short.solve({0, 2});
  EXPECT_ERROR(cut_short.covariance().status, CORDON_ERROR_UNSUPPORTED, "converged");
}

}  // namespace
}  // namespace cordon::test
