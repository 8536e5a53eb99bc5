#include <numeric>

#include "support/formulas.hpp"
#include "support/random_matrices.hpp"

namespace cordon::test {
namespace {

Answer fit(const VectorFormula& r, Given given, const Vector& start, const Settings& settings = {},
           const Vector& lower = {}) {
  Client client(std::ssize(start));
  if (!lower.empty()) client.bounds(lower, Vector(lower.size(), kInfinity));
  return pose_residuals(client, std::ssize(r(Jet::variables(start, 0))), r, given).solve(start, settings);
}

void expect_fit(const Answer& answer, const Vector& x, double accuracy) {
  EXPECT_EQ(answer.status, CORDON_CONVERGED) << answer.why();
  EXPECT_LE(distance(answer.x, x), accuracy);
}

Jets valley(const Jets& x) { return {10 * (x[1] - square(x[0])), 1 - x[0]}; }

Jets brown_dennis(const Jets& x) {
  Jets r;
  for (int i = 1; i <= 20; ++i) {
    const double t = i / 5.0;
    r.push_back(square(x[0] + t * x[1] - std::exp(t)) + square(x[2] + x[3] * std::sin(t) - std::cos(t)));
  }
  return r;
}

// The roots are the unit circle.
Jets circle(const Jets& x) {
  const Jet off = square(x[0]) + square(x[1]) - 1;
  return {off, exp(off) - 1};
}

TEST(FitHardCase, ATinyStartIsNotPushedOffItsBound) {
  const Answer answer =
      fit([](const Jets& x) { return Jets{square(x[0] - 1e-12)}; }, Given::nothing, {1.1e-12}, {}, {0});
  EXPECT_LE(std::abs(answer.x[0] - 1e-12), 1.0001e-13);
}

TEST(FitHardCase, TheUnitOfTheDataDoesNotMatter) {
  const auto rate_in = [](double unit) {
    const auto r = [unit](const Jets& x) {
      Jets misfits;
      for (int i = 0; i < 30; ++i) {
        const double t = i / 7.0;
        const double measured = 2.5 * std::exp(-1.3 * t) + 0.5 + 0.02 * std::sin(17.0 * i);
        misfits.push_back(x[0] * exp(-t * x[1]) + x[2] - unit * measured);
      }
      return misfits;
    };
    return fit(r, Given::gradient, {unit, 1, unit}).x[1];
  };
  for (const double unit : {1e-12, 1e-9, 1e6}) EXPECT_NEAR(rate_in(unit), rate_in(1), 1e-6) << unit;
}

TEST(FitHardCase, AnActiveBound) {
  const auto r = [](const Jets& x) { return Jets{x[0] + x[1] - 1, 0.1 * (x[0] - x[1] + 5)}; };
  expect_fit(fit(r, Given::gradient, {0, 2}, {}, {0, 0}), {0, 105.0 / 101}, 1e-12);
}

TEST(FitHardCase, FewerResidualsThanUnknowns) {
  const Answer answer = fit([](const Jets& x) { return Jets{circle(x)[0]}; }, Given::nothing, {2, 1});
  EXPECT_EQ(answer.status, CORDON_CONVERGED);
  EXPECT_NEAR(norm(answer.x), 1, 1e-8);
}

TEST(FitHardCase, ATinyStartFarFromTheAnswer) {
  expect_fit(fit([](const Jets& x) { return Jets{x[0] - 3}; }, Given::nothing, {1e-9}), {3}, 1e-8);
}

TEST(FitHardCase, ResidualsInSinglePrecision) {
  Client client(2);
  client.residuals(100, [](View x, Span r) {
    for (int i = 0; i < 100; ++i) {
      const float t = static_cast<float>(i) / 99;
      r[i] = static_cast<float>(x[0]) + static_cast<float>(x[1]) * t - (0.4F + 0.15F * t);
    }
  });
  EXPECT_LT(distance(client.solve({-1, -1}).x, Vector{0.4, 0.15}), 1e-5);
}

TEST(FitHardCase, StandardErrorsOfAParameterAtZero) {
  const auto r = [](const Jets& x) {
    Jets rows;
    for (int i = 0; i < 20; ++i)
      rows.push_back(x[0] + x[1] * std::pow(i / 9.5 - 1, 2) - 1 - 0.01 * std::pow(i / 9.5 - 1, 3));
    return rows;
  };
  const Answer answer = fit(r, Given::nothing, {1, 1});
  expect_fit(answer, {1, 0}, 1e-7);
  EXPECT_LT(distance(answer.array("standard_errors"), Vector{0.00154823, 0.00313749}), 1e-8);
}

std::vector<Settings> fit_methods() {
  std::vector<Settings> all{{{"method", "gauss_newton"}, {"line_search", "none"}}};
  for (const char* method :
       {"least_squares", "levenberg_marquardt", "dogleg", "gauss_newton", "line_search_levenberg_marquardt",
        "yuan_least_squares", "tensor_equations", "broyden", "schubert"}) {
    all.push_back({{"method", method}});
  }
  for (const char* radius : {"fan", "zhang_wang", "fan_pan", "fan_lu"})
    all.push_back({{"method", "singular_equations"}, {"equation_radius", radius}});
  for (const char* term : {"exact", "nl2sol", "bartholomew_biggs", "fletcher_xu"})
    all.push_back({{"method", "least_squares"}, {"residual_curvature", term}});
  return all;
}

TEST(FitMethods, EachSolvesWithAndWithoutBoundsAndJacobians) {
  for (const Settings& settings : fit_methods()) {
    SCOPED_TRACE(testing::PrintToString(settings));
    for (const Given given : {Given::nothing, Given::gradient}) {
      expect_fit(fit(valley, given, {-1.2, 1}, settings), {1, 1}, 1e-6);
      expect_fit(fit(valley, given, {3, 3}, settings, {1.5, 0}), {1.5, 2.25}, 1e-6);
    }
  }
}

// Example 7.2.5 of Sun and Yuan (2006).
TEST(FitMethods, TakeTheNamedRulesAndMayStayOffTheBounds) {
  Client client(2);
  const auto valley = [](const Jets& x) { return Jets{10 * (x[1] - x[0] * x[0]), 1 - x[0]}; };
  pose_residuals(client, 2, valley, Given::gradient).bounds({-2, -2}, {0.5, 2});
  for (const char* method : {"least_squares", "levenberg_marquardt", "dogleg"}) {
    const std::vector<Vector> usual = client.path({-1.2, 1}, {{"method", method}});
    for (const auto& [option, choice] : {std::pair{"radius_rule", "trs"},
                                         {"acceptance", "backtracking"},
                                         {"bound_handling", "coleman_li"},
                                         {"bound_handling", "wang_yuan"}}) {
      const std::vector<Vector> path = client.path({-1.2, 1}, {{"method", method}, {option, choice}});
      if (method != std::string("least_squares")) {
        EXPECT_NE(path, usual) << method << choice;
      }
      EXPECT_NEAR(path.back()[1], 0.25, 1e-6) << method << choice;
      for (const Vector& x : path) EXPECT_TRUE(x[0] < 0.5 || option != std::string("bound_handling"));
    }
  }
}

// Each step halves x, so every ratio is near 1.
TEST(Equations, FansMultipleOfTheResidualsHasACap) {
  Client client(1);
  pose_residuals(
      client, 1, [](const Jets& x) { return Jets{x[0] * x[0]}; }, Given::gradient);
  Vector multiples;
  double residual = 1;
  client.monitor = [&](const cordon_result* so_far) {
    if (real_of(so_far, "iterations") > 0)
      multiples.push_back(real_of(so_far, "radius") / std::pow(residual, 0.9));
    residual = array_of(so_far, "residuals")[0];
    return CORDON_OK;
  };
  client.solve({1}, {{"method", "singular_equations"}, {"tolerance", "0"}, {"max_iterations", "14"}});
  EXPECT_NEAR(multiples.at(1) / multiples.at(0), 4, 1e-9);
  EXPECT_NEAR(multiples.at(13) / multiples.at(12), 1, 1e-9);
}

TEST(FitMethods, PlainGaussNewtonConvergesAtTheRateOfTheResidualCurvature) {
  Client client(1);
  pose_residuals(
      client, 2,
      [](const Jets& x) {
        return Jets{x[0] + 1, 0.1 * square(x[0]) + x[0] - 1};
      },
      Given::gradient);
  const auto path = client.path({1}, {{"method", "gauss_newton"}, {"line_search", "none"}});
  EXPECT_NEAR(path.at(1)[0], 0.131148, 1e-6);
  EXPECT_NEAR(path.at(5)[0] / path.at(4)[0], 0.1, 1e-4);
}

TEST(FitMethods, SecondOrderTermsBeatGaussNewtonOnLargeResiduals) {
  const Vector start{25, 5, -5, -1};
  const Index slow =
      fit(brown_dennis, Given::gradient, start, {{"method", "levenberg_marquardt"}}).count("evaluations");
  for (const char* term : {"auto", "exact", "nl2sol", "bartholomew_biggs", "fletcher_xu"}) {
    for (const Given given : {Given::gradient, Given::hessian}) {
      const Answer answer = fit(brown_dennis, given, start, {{"residual_curvature", term}});
      EXPECT_EQ(answer.status, CORDON_CONVERGED) << term << ": " << answer.why();
      EXPECT_NEAR(2 * answer.real("objective"), 85822.2, 0.01);
      EXPECT_LT(3 * answer.count("evaluations"), slow) << term;
    }
  }
}

TEST(FitMethods, AccelerationSavesJacobiansInANarrowValley) {
  const auto narrow = [](const Jets& x) { return Jets{1000 * (x[1] - square(x[0])), 1 - x[0]}; };
  const auto jacobians = [&](const char* accelerates) {
    return fit(narrow, Given::gradient, {-1.2, 1.44}, {{"geodesic_acceleration", accelerates}})
        .count("jacobian_evaluations");
  };
  EXPECT_LT(2 * jacobians("true"), jacobians("false"));
}

TEST(FitMethods, ExactCurvatureLeavesASaddle) {
  const Answer answer = fit([](const Jets& x) { return Jets{square(x[0]) - 1}; }, Given::hessian, {0});
  EXPECT_NEAR(std::abs(answer.x[0]), 1, 1e-8);
}

TEST(Equations, VanishingRadiiKeepAFastRateWhereRootsAreNotIsolated) {
  for (const char* radius : {"fan", "zhang_wang", "fan_pan", "fan_lu"}) {
    Client client(2);
    const auto path = pose_residuals(client, 2, circle, Given::gradient)
                          .path({1.2, 0.6}, {{"method", "singular_equations"}, {"equation_radius", radius}});
    EXPECT_NEAR(norm(path.back()), 1, 1e-9);
    for (std::size_t k = 1; k < path.size(); ++k) {
      const double before = std::abs(norm(path[k - 1]) - 1);
      EXPECT_TRUE(before > 0.02 || std::abs(norm(path[k]) - 1) <= std::pow(before, 1.5) + 1e-15) << radius;
    }
  }
}

TEST(Equations, TheTensorModelIsFastAtASingularRoot) {
  const auto singular = [](const Jets& x) { return Jets{square(x[0]) * (1 + x[0]), x[1] - x[0]}; };
  const auto iterations = [&](const char* method) {
    const Answer answer = fit(singular, Given::gradient, {1, 2},
                              {{"method", method}, {"root", "true"}, {"feasibility_tolerance", "1e-14"}});
    expect_fit(answer, {0, 0}, 1e-7);
    return answer.count("iterations");
  };
  EXPECT_LT(3 * iterations("tensor_equations"), 2 * iterations("levenberg_marquardt"));
}

TEST(Equations, AMinimizerThatIsNoRootIsNeverSuccess) {
  const auto lifted = [](const Jets& x) { return Jets{square(x[0] - 2) + 1}; };
  expect_fit(fit(lifted, Given::gradient, {0}), {2}, 1e-7);
  const Answer answer = fit(lifted, Given::gradient, {0}, {{"root", "true"}});
  EXPECT_EQ(answer.status, CORDON_ROOTLESS) << answer.why();
  EXPECT_STREQ(cordon_status_name(answer.status), "rootless");
}

// Broyden's tridiagonal equations, and perhaps a last, dense one that holds at their root.
class TridiagonalEquations {
 public:
  TridiagonalEquations(Index n, const Vector& root) : client(n), has_dense_row_(!root.empty()) {
    const double total = std::accumulate(root.begin(), root.end(), 0.0);
    client.residuals(n + (has_dense_row_ ? 1 : 0), [=, this](View x, Span r) {
      for (Index i = 0; i < n; ++i)
        r[i] = (3 - 2 * x[i]) * x[i] - (i > 0 ? x[i - 1] : 0) - 2 * (i + 1 < n ? x[i + 1] : 0) + 1;
      if (has_dense_row_) r[n] = std::accumulate(x.begin(), x.end(), -total);
    });
    for_each_slope(Vector(n),
                   [&](Index i, Index j, double) { pattern.rows.push_back(i), pattern.cols.push_back(j); });
    client.residual_jacobian(
        [this](View x, Span values) {
          for_each_slope(x, [&, k = 0](Index, Index, double slope) mutable { values[k++] = slope; });
        },
        &pattern);
  }

  template <class Visit>
  void for_each_slope(View x, Visit visit) const {
    const Index n = std::ssize(x);
    for (Index i = 0; i < n; ++i) {
      visit(i, i, 3 - 4 * x[i]);
      if (i > 0) visit(i, i - 1, -1);
      if (i + 1 < n) visit(i, i + 1, -2);
      if (has_dense_row_) visit(n, i, 1);
    }
  }

  Client client;
  Client::Pattern pattern;

 private:
  bool has_dense_row_;
};

TEST(NewtonKrylov, FindsARootInFarFewerEvaluationsThanOneJacobianTakes) {
  constexpr Index kSize = 1000;
  TridiagonalEquations equations(kSize, {});
  const Vector start(kSize, -1);
  const Vector root = equations.client.solve(start).x;
  Client values(kSize);
  values.residuals(kSize, [&](View x, Span r) {
    copy(equations.client.solve(Vector(x.begin(), x.end()), {{"max_iterations", "0"}}).array("residuals"), r);
  });
  const Answer answer = values.solve(start, {{"method", "newton_krylov"}, {"root", "true"}});
  expect_fit(answer, root, 1e-8);
  EXPECT_LT(answer.count("evaluations"), kSize / 10);
}

// The residual is at right angles to its own image, so it alone would not extend the space.
TEST(NewtonKrylov, SolvesARotationAndHandsOverWhereThereIsNoRoot) {
  const Settings settings{{"method", "newton_krylov"}, {"root", "true"}};
  Client rotation(2);
  rotation.residuals(2, [](View x, Span r) { r[0] = x[1] - 1, r[1] = 2 - x[0]; });
  const Answer answer = rotation.solve({0, 0}, settings);
  expect_fit(answer, {2, 1}, 1e-8);
  EXPECT_EQ(answer.text("stages").find("least_squares"), std::string::npos);
  Client rootless(1);
  rootless.residuals(1, [](View x, Span r) { r[0] = 1 + square(x[0] - 3); });
  EXPECT_EQ(rootless.solve({0}, settings).status, CORDON_ROOTLESS);
}

TEST(SparseFits, EveryKindOfJacobianFindsTheSameRoot) {
  constexpr Index kSize = 400;
  const Vector start(kSize, -1);
  TridiagonalEquations plain(kSize, {});
  const Answer reference = plain.client.solve(start);
  EXPECT_LT(max_norm(reference.array("residuals")), 1e-8);
  expect_fit(TridiagonalEquations(kSize, reference.x).client.solve(start), reference.x, 1e-9);

  for (const char* method : {"schubert", "broyden"}) {
    const Answer secant =
        plain.client.solve(start, {{"method", method}, {"root", "true"}, {"max_iterations", "40"}});
    expect_fit(secant, reference.x, 1e-7);
    EXPECT_LE(secant.count("jacobian_evaluations"), 2) << method;
  }

  Client products(kSize);
  const auto product = [](Index n, const double* x, Index, int transposed, const double* v, double* out,
                          void* user) {
    static_cast<TridiagonalEquations*>(user)->for_each_slope(View(x, n), [&](Index i, Index j, double slope) {
      out[transposed != 0 ? j : i] += slope * v[transposed != 0 ? i : j];
    });
    return CORDON_OK;
  };
  products.residuals(kSize, [&](View x, Span r) {
    copy(plain.client.solve(Vector(x.begin(), x.end()), {{"max_iterations", "0"}}).array("residuals"), r);
  });
  must(cordon_problem_set_residual_jacobian_product(products.handle(), product, &plain));
  expect_fit(products.solve(start), reference.x, 1e-8);

  const Answer coloured = plain.client.residual_jacobian(nullptr, &plain.pattern).solve(start);
  expect_fit(coloured, reference.x, 1e-8);
  EXPECT_LT(coloured.count("evaluations"), 60);
}

TEST(Fits, AnAddedObjectiveIsARidgePenalty) {
  for (const Given given : {Given::nothing, Given::gradient, Given::hessian}) {
    Client client(2);
    pose_objective(
        client, [](const Jets& x) { return square(x[0]) + square(x[1]); }, given);
    expect_fit(pose_residuals(
                   client, 1, [](const Jets& x) { return Jets{x[0] + x[1] - 4}; }, given)
                   .solve({5, -3}),
               {1, 1}, 1e-7);
  }
}

TEST(Fits, AnIllConditionedFitKeepsTheAccuracyOfQr) {
  const auto polynomial = [](const Jets& x) {
    Jets r(40);
    for (int i = 0; i < 40; ++i) {
      for (const Jet& coefficient : x) r[i] = r[i] * (1 + i / 39.0) + coefficient - 1;
    }
    return r;
  };
  expect_fit(fit(polynomial, Given::gradient, Vector(9)), Vector(9, 1), 1e-6);
}

}  // namespace
}  // namespace cordon::test
