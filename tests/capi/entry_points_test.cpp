#include <set>

#include "support/formulas.hpp"
#include "support/random_matrices.hpp"

namespace cordon::test {
namespace {

std::string value_of(const cordon_options* options, const char* name) {
  std::array<char, 64> buffer{};
  must(cordon_options_get(options, name, buffer.size(), buffer.data()));
  return buffer.data();
}

TEST(Options, ReadTheSameHoweverTheyAreTyped) {
  cordon_options* options = nullptr;
  must(cordon_options_create(&options));
  for (const char* typed : {"1e-3", " +1.0E-3\r\n", "1d-3", "\xEF\xBB\xBF.001"}) {
    must(cordon_options_set(options, " Tolerance ", typed));
    EXPECT_EQ(value_of(options, "tolerance"), "0.001");
  }
  must(cordon_options_set(options, "RADIUS-RULE", "Fan-Yuan"));
  EXPECT_EQ(value_of(options, "radius_rule"), "fan_yuan");
  Index count = 0;
  must(cordon_options_set_integer(options, "max_iterations", std::numeric_limits<Index>::max()));
  must(cordon_options_get_integer(options, "max_iterations", &count));
  EXPECT_EQ(count, std::numeric_limits<Index>::max());
  cordon_options_destroy(options);
}

TEST(Options, EveryListedDefaultAndMethodCanBeSetAndNoNameRepeats) {
  cordon_options* options = nullptr;
  must(cordon_options_create(&options));
  std::set<std::string> names;
  const char* name = nullptr;
  const char* initial = nullptr;
  for (Index k = 0; k < cordon_option_count(); ++k) {
    must(cordon_option_describe(k, &name, nullptr, &initial, nullptr, nullptr));
    must(cordon_options_set(options, name, initial));
    EXPECT_EQ(value_of(options, name), initial);
    EXPECT_TRUE(names.insert(name).second) << name;
  }
  names.clear();
  for (Index k = 0; k < cordon_method_count(); ++k) {
    must(cordon_method_describe(k, &name, nullptr, nullptr, nullptr));
    must(cordon_options_set(options, "method", name));
    EXPECT_TRUE(names.insert(name).second) << name;
  }
  cordon_options_destroy(options);
}

TEST(Solve, LimitsHoldExactlyAndTheBestPointComesBack) {
  for (const Given given : {Given::nothing, Given::gradient, Given::hessian}) {
    Client unlimited(2);
    const Index needed = pose_objective(unlimited, rosenbrock, given).solve({-1.2, 1}).count("evaluations");
    for (Index limit = 1; limit < std::min<Index>(needed, 14); ++limit) {
      Client client(2);
      std::map<Vector, double> seen;
      pose_objective(client, rosenbrock, given).objective([&](View x) {
        const auto [entry, is_new] =
            seen.emplace(Vector(x.begin(), x.end()), rosenbrock(Jet::variables(x, 0)).value);
        EXPECT_TRUE(is_new);
        return entry->second;
      });
      const Answer answer = client.solve({-1.2, 1}, {{"max_evaluations", std::to_string(limit)}});
      EXPECT_EQ(answer.status, CORDON_EVALUATION_LIMIT);
      EXPECT_EQ(std::ssize(seen), limit);
      EXPECT_EQ(answer.x,
                std::ranges::min_element(seen, {}, [](const auto& entry) { return entry.second; })->first);
    }
  }
}

TEST(Solve, WithoutDerivativesNoSampleIsClearlyBetterThanAConvergedAnswer) {
  Random random(51);
  for (int trial = 0; trial < 40; ++trial) {
    Client client(2);
    double least = kInfinity;
    client.objective([&](View x) {
      const double value = dot(x, x) / 10 + std::sin(7 * x[0]) * std::cos(9 * x[1]);
      least = std::min(least, value);
      return value;
    });
    EXPECT_LE(client.solve(random.vector(2, -3, 3)).real("objective"), least + 1e-5) << trial;
  }
}

TEST(Solve, StopsAndUndefinedValuesAtAnyCall) {
  Client client(2);
  pose_objective(client, rosenbrock, Given::hessian);
  client.solve({-1.2, 1});
  for (Index when = 3, last = client.calls; when <= last; ++when) {
    client.code_of_call = [=](Index call) { return call == when ? CORDON_STOP : CORDON_OK; };
    const Answer stopped = client.solve({-1.2, 1});
    EXPECT_EQ(stopped.status, CORDON_STOPPED);
    EXPECT_EQ(client.calls, when);
    EXPECT_LE(stopped.real("objective"), 24.2);
    client.code_of_call = [=](Index call) { return call == when ? CORDON_UNDEFINED : CORDON_OK; };
    EXPECT_LT(distance(client.solve({-1.2, 1}).x, Vector{1, 1}), 1e-7) << when;
  }
  EXPECT_EQ(client.solve({-1.2, 1}, {{"max_seconds", "0"}}).status, CORDON_TIME_LIMIT);
}

TEST(Solve, TheMonitorReadsIteratesAndStopsAndTheLogHasARowForEach) {
  Client client(2);
  pose_objective(client, rosenbrock, Given::hessian);
  std::vector<std::string> lines;
  client.configure = [&](cordon_options* options) {
    must(cordon_options_set_log(
        options,
        [](const char* line, void* user) { static_cast<decltype(lines)*>(user)->emplace_back(line); },
        &lines));
  };
  client.monitor = [](const cordon_result* so_far) {
    const Jet f = rosenbrock(Jet::variables(array_of(so_far, "x"), 1));
    EXPECT_EQ(real_of(so_far, "objective"), f.value);
    EXPECT_EQ(array_of(so_far, "gradient"), Vector(f.gradient.begin(), f.gradient.end()));
    return real_of(so_far, "iterations") == 5 ? CORDON_STOP : CORDON_OK;
  };
  const Answer answer = client.solve({-1.2, 1});
  EXPECT_EQ(answer.status, CORDON_STOPPED);
  EXPECT_EQ(answer.text("method"), "trust_region");
  EXPECT_EQ(std::ranges::count_if(lines, [](const std::string& line) { return line.starts_with("     "); }),
            6);
  EXPECT_EQ(lines.at(lines.size() - 2), "Status: stopped. A callback asked to stop.");
  Vector out(3);
  EXPECT_ERROR(cordon_result_get_array(answer.result.get(), "gradient", 3, out.data()), CORDON_ERROR_ARGUMENT,
               "has 2 entries");
  EXPECT_ERROR(cordon_result_get_real(answer.result.get(), "objectiv", out.data()), CORDON_ERROR_ARGUMENT,
               "did you mean");
}

TEST(Solve, OneCallbackForValueAndGradientIsCalledOnceAPoint) {
  const Client client(2);
  Index calls = 0;
  const auto both = [](Index n, const double* x, double* value, double* gradient, void* user) {
    const Jet f = rosenbrock(Jet::variables(View(x, n), 1));
    ++*static_cast<Index*>(user);
    return *value = f.value, copy(f.gradient, Span(gradient, n)), CORDON_OK;
  };
  must(cordon_problem_set_objective_and_gradient(client.handle(), both, &calls));
  Vector x{-1.2, 1};
  cordon_result* result = nullptr;
  EXPECT_EQ(cordon_solve(client.handle(), nullptr, x.data(), &result), CORDON_CONVERGED);
  EXPECT_EQ(calls, real_of(result, "iterations") + 1);
  cordon_result_destroy(result);
}

TEST(Factors, EveryLayoutAndKindSolvesTheSameSystem) {
  struct Described {
    int layout;
    Indices rows, cols;
    Vector values;
  };
  const std::vector<Described> forms{
      {CORDON_DENSE_ROWS, {}, {}, {4, 1, 0, 1, 3, 0, 0, 0, 2}},
      {CORDON_COORDINATE, {2, 0, 1, 0, 0}, {2, 1, 1, 0, 0}, {2, 1, 3, 1.5, 2.5}},
      {CORDON_CSR + CORDON_ONE_BASED, {1, 2, 4, 5}, {1, 2, 1, 3}, {4, 3, 1, 2}},
      {CORDON_CSC, {0, 1, 1, 2}, {0, 2, 3, 4}, {4, 1, 3, 2}}};
  for (const char* kind : {"cholesky", "modified_cholesky", "bunch_parlett", "rook"}) {
    for (const Described& form : forms) {
      cordon_factor* factor = nullptr;
      Vector b{6, 7, 6};
      must(cordon_factor_create(kind, 3, form.layout, std::ssize(form.values), form.rows.data(),
                                form.cols.data(), &factor));
      EXPECT_ERROR(cordon_factor_solve(factor, b.data()), CORDON_ERROR_ARGUMENT, "cordon_factor_compute");
      must(cordon_factor_compute(factor, form.values.data(), 0));
      must(cordon_factor_solve(factor, b.data()));
      EXPECT_LT(distance(b, Vector{1, 2, 3}), 1e-14) << kind;

      int found = 0;
      if (kind == std::string("cholesky")) {
        EXPECT_ERROR(cordon_factor_compute(factor, form.values.data(), -2.2), CORDON_ERROR_INDEFINITE,
                     "not positive definite");
      } else {
        must(cordon_factor_compute(factor, form.values.data(), -2.2));
        must(cordon_factor_get_negative_curvature(factor, b.data(), &found));
        EXPECT_TRUE(found == 1 && b[0] == 0 && b[1] == 0 && b[2] != 0) << kind;
      }
      cordon_factor_destroy(factor);
    }
  }
}

std::string derivative_report(const Client& client, Index suspects) {
  cordon_result* report = nullptr;
  must(cordon_check_derivatives(client.handle(), Vector{0.3, -0.7}.data(), 1e-4, &report));
  const Answer answer{0, {}, {report, cordon_result_destroy}};
  EXPECT_EQ(answer.count("suspects"), suspects) << answer.text("report");
  return answer.text("report");
}

TEST(DerivativeChecker, PassesRightDerivativesAndPointsAtWrongOnes) {
  const auto rows = [](const Jets& x) { return Jets{x[0] * sin(x[1]), exp(x[0]) - x[1]}; };
  Client client(2);
  client.bounds({0.3, -1}, {1, 1});
  pose_residuals(pose_objective(client, rosenbrock, Given::hessian), 2, rows, Given::hessian);
  pose_constraints(client, rosenbrock, {0, 0}, {1, 1}, rows, Given::hessian);
  derivative_report(client, 0);
  client.lagrangian_hessian(lagrangian_of(nullptr, rows));
  EXPECT_NE(derivative_report(client, 4).find("Lagrangian Hessian[0, 0]"), std::string::npos);

  Client sparse(2);
  const Client::Pattern diagonal{{0, 1}, {0, 1}};
  pose_residuals(
      sparse, 2,
      [](const Jets& x) {
        return Jets{x[0], x[1] + 5 * x[0]};
      },
      Given::nothing);
  sparse.residual_jacobian([](View, Span values) { fill(values, 1); }, &diagonal);
  EXPECT_NE(derivative_report(sparse, 1).find("residual Jacobian[1, 0] is 0, but differences give 5"),
            std::string::npos);
}

}  // namespace
}  // namespace cordon::test
