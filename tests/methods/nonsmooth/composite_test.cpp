#include "linalg/dense_matrix.hpp"
#include "methods/nonsmooth/region_shape.hpp"
#include "support/formulas.hpp"

namespace cordon::test {
namespace {

// r_i = data_i - x, whose best fits are known statistics of the data.
const Vector kSample{3, -1, 4, 1, 5, 9, 2, 6, 50};

Client& pose_location(Client& client) {
  const auto residuals = [](const Jets& x) {
    Jets r;
    for (const double datum : kSample) r.push_back(datum - x[0]);
    return r;
  };
  return pose_residuals(client, std::ssize(kSample), residuals, Given::gradient);
}

// A decay with noise and outliers.
Jets decay_residuals(const Jets& x) {
  Jets r;
  for (int i = 0; i < 12; ++i) {
    const double t = i / 4.0;
    r.push_back(x[0] * exp(-x[1] * t) + x[2] -
                (2 * std::exp(-t) + 0.05 * std::sin(7.0 * i) + (i % 5 == 2 ? 1 : 0)));
  }
  return r;
}

Answer fit_decay(const std::function<void(Client&)>& set_loss, Given given, const Settings& settings = {}) {
  Client client(3);
  set_loss(pose_residuals(client, 12, decay_residuals, given));
  return client.solve({1, 0.5, 0}, settings);
}

Answer fit_decay(const char* loss, Given given, const Settings& settings = {}) {
  return fit_decay([&](Client& client) { client.loss(loss); }, given, settings);
}

int largest_magnitude(Index m, const double* r, double* value, void* /*user*/) {
  *value = max_norm(View(r, m));
  return CORDON_OK;
}

// The user's pointer is to a factor, which should be 1.
int largest_magnitude_slope(Index m, const double* r, Index /*count*/, double* slope, void* user) {
  const double* largest = std::ranges::max_element(r, r + m, {}, [](double e) { return std::abs(e); });
  slope[largest - r] = *static_cast<double*>(user) * std::copysign(1.0, *largest);
  return CORDON_OK;
}

TEST(Composite, LossesGiveTheirStatistics) {
  const std::vector<std::tuple<const char*, double, double>> cases{
      {"l1", 1, 4},        {"l1", 7, 4},         {"linf", 1, 24.5},
      {"l2", 1, 79.0 / 9}, {"quantile", 0.8, 9}, {"quantile", 0.2, 1}};
  for (const auto& [loss, scale, statistic] : cases) {
    Client client(1);
    const Answer answer = pose_location(client).loss(loss, scale).solve({-20});
    EXPECT_EQ(answer.status, CORDON_CONVERGED) << loss << ": " << answer.why();
    EXPECT_EQ(answer.text("method"), "composite");
    EXPECT_NEAR(answer.x[0], statistic, 1e-6) << loss;
  }
}

TEST(Composite, MultipliersCertifyAnL1Fit) {
  const Answer answer = fit_decay("l1", Given::hessian);
  ASSERT_EQ(answer.status, CORDON_CONVERGED) << answer.why();
  const Vector w = answer.array("residual_multipliers");
  const Jets r = decay_residuals(Jet::variables(answer.x, 1));
  Jet lagrangian;
  for (std::size_t i = 0; i < r.size(); ++i) lagrangian += w[i] * r[i];
  EXPECT_LE(max_norm(w), 1);
  EXPECT_NEAR(lagrangian.value, answer.real("objective"), 1e-7);
  EXPECT_LT(max_norm(lagrangian.gradient), 1e-8);
}

TEST(Composite, EverySourceOfCurvatureFindsTheSameFit) {
  for (const char* loss : {"l1", "linf", "l2"}) {
    const double least = fit_decay(loss, Given::hessian).real("objective");
    for (const Answer& answer :
         {fit_decay(loss, Given::gradient), fit_decay(loss, Given::nothing, {{"method", "composite"}}),
          fit_decay(loss, Given::gradient, {{"curvature", "bfgs"}}),
          fit_decay(loss, Given::gradient, {{"curvature", "exact"}}),
          fit_decay(loss, Given::hessian, {{"algebra", "sparse"}}),
          fit_decay(loss, Given::gradient, {{"method", "composite_linear"}, {"tolerance", "1e-6"}})}) {
      EXPECT_EQ(answer.status, CORDON_CONVERGED)
          << loss << ", " << answer.text("parts") << ": " << answer.why();
      EXPECT_NEAR(answer.real("objective"), least, 1e-7) << loss << ", " << answer.text("parts");
    }
  }
}

TEST(Composite, PlanesAndCallbacksAgreeWithTheNamedLoss) {
  const auto by_planes = [](Client& client) {
    DenseMatrix normals(24, 12);
    for (Index k = 0; k < 24; ++k) normals(k, k / 2) = k % 2 == 0 ? 1 : -1;
    must(cordon_problem_set_polyhedral_loss(client.handle(), 24, Vector(24, 3).data(), CORDON_DENSE_COLUMNS,
                                            0, nullptr, nullptr, normals.data()));
  };
  double factor = 1;
  const auto by_callbacks = [&](Client& client) {
    must(
        cordon_problem_set_convex_loss(client.handle(), largest_magnitude, largest_magnitude_slope, &factor));
  };
  const double least = fit_decay("linf", Given::hessian).real("objective");
  for (const auto& [answer, offset] :
       {std::pair{fit_decay(by_planes, Given::hessian), 3}, {fit_decay(by_callbacks, Given::gradient), 0}}) {
    ASSERT_EQ(answer.status, CORDON_CONVERGED) << answer.why();
    EXPECT_NEAR(answer.real("objective"), least + offset, 1e-7);
  }
  factor = -1;
  EXPECT_ERROR(fit_decay(by_callbacks, Given::gradient).status, CORDON_ERROR_CALLBACK, "not convex");
}

TEST(Composite, CuttingPlanesFollowACurvedLoss) {
  const auto length = [](Index m, const double* r, double* value, void*) {
    *value = norm(View(r, m));
    return int{CORDON_OK};
  };
  const auto direction = [](Index m, const double* r, Index, double* slope, void*) {
    copy(View(r, m), Span(slope, m));
    normalize(Span(slope, m));
    return int{CORDON_OK};
  };
  const Answer answer = fit_decay(
      [&](Client& client) {
        must(cordon_problem_set_convex_loss(client.handle(), length, direction, nullptr));
      },
      Given::hessian);
  EXPECT_EQ(answer.status, CORDON_CONVERGED) << answer.why();
  EXPECT_NEAR(answer.real("objective"), fit_decay("l2", Given::hessian).real("objective"), 1e-7);
}

// |x - a|^2 / 2 + h(x) has a closed form for each of these.
TEST(Composite, AnAddedObjectiveGivesTheProximalPoint) {
  const auto distance = [](const Jets& x) {
    return (square(x[0] - 4) + square(x[1] + 3) + square(x[2])) / 2;
  };
  const std::vector<std::tuple<const char*, double, Vector>> cases{{"l1", 3.5, {0.5, 0, 0}},
                                                                   {"hinge", 1, {3, -3, 0}},
                                                                   {"l2", 2.5, {2, -1.5, 0}},
                                                                   {"l2", 6, {0, 0, 0}},
                                                                   {"max", 5, {-0.5, -3, -0.5}}};
  for (const Given given : {Given::gradient, Given::hessian}) {
    for (const auto& [loss, scale, proximal] : cases) {
      Client client(3);
      pose_residuals(
          pose_objective(client, distance, given), 3, [](const Jets& x) { return x; }, Given::gradient);
      const Answer answer = client.loss(loss, scale).solve({0, 1, 2});
      EXPECT_EQ(answer.status, CORDON_CONVERGED) << loss << ": " << answer.why();
      for (Index j = 0; j < 3; ++j) EXPECT_NEAR(answer.x[j], proximal[j], 1e-6) << loss << " " << scale;
    }
  }
}

// The point of the unit disc, with x0 - x1 >= 0.2 and x2 <= 1, that is nearest to (50, 50, 3) in the 1-norm.
TEST(Composite, KeepsBoundsAndConstraints) {
  for (const Given given : {Given::gradient, Given::hessian}) {
    Client client(3);
    pose_residuals(
        client, 3,
        [](const Jets& x) {
          return Jets{x[0] - 50, x[1] - 50, x[2] - 3};
        },
        given)
        .loss("l1", 100);
    pose_constraints(
        client, nullptr, {-kInfinity}, {1}, [](const Jets& x) { return Jets{square(x[0]) + square(x[1])}; },
        given);
    client.linear_constraints({0.2}, {kInfinity}, {1, -1, 0}).bounds({-9, -9, -9}, {9, 9, 1});
    const Answer answer = client.solve({-4, 7, 0});
    ASSERT_EQ(answer.status, CORDON_CONVERGED) << answer.why();
    EXPECT_NEAR(answer.x[0], 0.8, 1e-7);
    EXPECT_NEAR(answer.x[1], 0.6, 1e-7);
    EXPECT_EQ(answer.x[2], 1);
    EXPECT_NEAR(answer.array("constraint_multipliers")[0], 200 / 2.8, 1e-4);
  }
}

TEST(Composite, ReportsConstraintsThatCannotBeMet) {
  Client client(1);
  pose_constraints(
      pose_location(client).loss("l1"), nullptr, {-kInfinity}, {-1},
      [](const Jets& x) { return Jets{square(x[0])}; }, Given::hessian);
  const Answer answer = client.solve({3});
  EXPECT_EQ(answer.status, CORDON_INFEASIBLE) << answer.why();
}

// Sun and Yuan (2006), Exercise 14.10. The pieces bend away from their kink, so plain steps keep a radius
// that is a fixed small part of the distance to the solution.
TEST(Composite, CorrectionsMakeYuansExampleSuperlinear) {
  constexpr double kDelta = 0.1;
  Client client(2);
  const auto pieces = [](const Jets& x) {
    return Jets{1 + x[0] - square(x[1]), 1 - x[0] + 1.05 * square(x[1])};
  };
  pose_residuals(client, 2, pieces, Given::hessian).loss("max");
  Settings settings{{"initial_radius", "0.05"}, {"acceptance", "monotone"}};
  const std::vector<Vector> corrected = client.path({1.025 * square(kDelta), kDelta}, settings);
  settings["composite_corrections"] = "false";
  const std::vector<Vector> plain = client.path({1.025 * square(kDelta), kDelta}, settings);

  ASSERT_GT(plain.size(), 30);
  for (std::size_t k = 1; k <= 30; ++k) EXPECT_GT(norm(plain[k]) / norm(plain[k - 1]), 0.8);
  EXPECT_LT(norm(plain[30]), kDelta / 2);
  EXPECT_LE(corrected.size(), 6);
  EXPECT_LT(norm(corrected.back()), 1e-3 * norm(corrected[corrected.size() - 2]));
}

TEST(Composite, SolvesEquationsInAnyNormOrSaysThatThereIsNoRoot) {
  for (const char* loss : {"l1", "l2", "linf"}) {
    for (const double lift : {-2.0, 1.0}) {
      Client client(2);
      const auto equations = [=](const Jets& x) {
        return Jets{square(x[0]) + square(x[1]) + lift, x[0] - x[1]};
      };
      const Answer answer =
          pose_residuals(client, 2, equations, Given::hessian).loss(loss).solve({3, 1}, {{"root", "true"}});
      EXPECT_EQ(answer.status, lift < 0 ? CORDON_CONVERGED : CORDON_ROOTLESS) << loss << ": " << answer.why();
      EXPECT_NEAR(answer.x[0], lift < 0 ? 1 : 0, 1e-6) << loss;
    }
  }
}

// Chebyshev's theorem: the best line through t^2 on [0, 1] is t - 1/8.
TEST(BoxShape, DriftsToTheSizesOfTheVariablesInALongRun) {
  const Vector x{1024, 1.0 / 1024, 0};
  BoxShape shape(3);
  StepBox box;
  shape.follow(x);
  shape.place(Box(), x, 3, box);
  EXPECT_EQ(box.upper, Vector(3, 3));
  for (int step = 0; step < 40; ++step) shape.follow(x);
  shape.place(Box(), x, 3, box);
  EXPECT_EQ(box.upper, (Vector{3 * x[0], 3 * x[1], 3}));
  EXPECT_EQ(shape.length(box.lower), 3);
}

TEST(Composite, FitsManyPointsInMinimax) {
  constexpr Index kPoints = 2001;
  const auto time = [](Index i) { return static_cast<double>(i) / (kPoints - 1); };
  Client client(2);
  client.residuals(kPoints, [&](View x, Span r) {
    for (Index i = 0; i < kPoints; ++i) r[i] = x[0] + x[1] * time(i) - square(time(i));
  });
  const Answer answer = client.loss("linf").solve({0, 0}, {{"method", "composite"}});
  EXPECT_EQ(answer.status, CORDON_CONVERGED) << answer.why();
  EXPECT_NEAR(answer.x[0], -0.125, 1e-7);
  EXPECT_NEAR(answer.x[1], 1, 1e-7);
}

// Each unknown is seen three times through x + x^3, with errors of 0, -1 and +1 in some order.
TEST(Composite, SolvesALargeSparseFit) {
  constexpr Index kUnknowns = 400;
  Client::Pattern pattern;
  for (Index i = 0; i < 3 * kUnknowns; ++i) {
    pattern.rows.push_back(i);
    pattern.cols.push_back(i / 3);
  }
  for (const char* loss : {"l1", "l2", "linf"}) {
    Client client(kUnknowns);
    client.residuals(3 * kUnknowns, [](View x, Span r) {
      for (Index i = 0; i < std::ssize(r); ++i)
        r[i] = x[i / 3] + std::pow(x[i / 3], 3) - 2 + static_cast<double>((i + i / 3) % 3 - 1);
    });
    client.residual_jacobian(
        [](View x, Span values) {
          for (Index i = 0; i < std::ssize(values); ++i) values[i] = 1 + 3 * square(x[i / 3]);
        },
        &pattern);
    Answer answer = client.loss(loss).solve(Vector(kUnknowns));
    EXPECT_EQ(answer.status, CORDON_CONVERGED) << loss << ": " << answer.why();
    add_scaled(answer.x, -1, Vector(kUnknowns, 1));
    EXPECT_LT(max_norm(answer.x), 1e-5) << loss;
  }
}

TEST(Composite, NamesBadLosses) {
  Client client(1);
  cordon_problem* problem = client.handle();
  const Vector one{1};
  const auto set_planes = [&](Index planes, const double* offsets) {
    return cordon_problem_set_polyhedral_loss(problem, planes, offsets, CORDON_DENSE_ROWS, 0, nullptr,
                                              nullptr, one.data());
  };
  EXPECT_ERROR(cordon_problem_set_loss(problem, "l_inf", 1), CORDON_ERROR_ARGUMENT, "did you mean \"linf\"");
  EXPECT_ERROR(cordon_problem_set_loss(problem, "l1", 0), CORDON_ERROR_ARGUMENT, "must be positive");
  EXPECT_ERROR(cordon_problem_set_loss(problem, "quantile", 1), CORDON_ERROR_ARGUMENT, "between 0 and 1");
  EXPECT_ERROR(cordon_problem_set_loss(problem, "bridge", 2), CORDON_ERROR_ARGUMENT, "between 0 and 1");
  EXPECT_ERROR(cordon_problem_set_convex_loss(problem, largest_magnitude, nullptr, nullptr),
               CORDON_ERROR_ARGUMENT, "subgradient is null");
  EXPECT_ERROR(set_planes(1, nullptr), CORDON_ERROR_ARGUMENT, "cordon_problem_set_residuals first");
  client.residuals(1, [](View x, Span r) { r[0] = x[0]; });
  EXPECT_ERROR(set_planes(0, nullptr), CORDON_ERROR_ARGUMENT, "planes");
  EXPECT_ERROR(set_planes(1, &kNaN), CORDON_ERROR_ARGUMENT, "offsets");
  must(set_planes(1, nullptr));
  EXPECT_EQ(client.solve({0}, {{"method", "composite"}}).status, CORDON_UNBOUNDED);
  EXPECT_ERROR(pose_location(client).solve({0}).status, CORDON_ERROR_ARGUMENT, "there are now 9");
}

TEST(Composite, ALossMayAskToStopAtAnyCall) {
  const auto stopping = [](Index m, const double* r, double* value, void* user) {
    largest_magnitude(m, r, value, nullptr);
    return --*static_cast<int*>(user) < 0 ? int{CORDON_STOP} : int{CORDON_OK};
  };
  const auto slope = [](Index m, const double* r, Index count, double* out, void* user) {
    double factor = 1;
    largest_magnitude_slope(m, r, count, out, &factor);
    return *static_cast<int*>(user) < 0 ? int{CORDON_STOP} : int{CORDON_OK};
  };
  for (int allowed = 0; allowed < 12; ++allowed) {
    int left = allowed;
    const Answer answer = fit_decay(
        [&](Client& client) {
          must(cordon_problem_set_convex_loss(client.handle(), stopping, slope, &left));
        },
        Given::gradient);
    EXPECT_EQ(answer.status, CORDON_STOPPED) << allowed << ": " << answer.why();
  }
}

}  // namespace
}  // namespace cordon::test
