// Minimization and fits on manifolds.
#include "blocks/scenes.hpp"

namespace {

using namespace scenes;
using cordon::Manifold;
using cordon::Span;
using cordon::View;

double inner(View a, View b) { return std::inner_product(a.begin(), a.end(), b.begin(), 0.0); }

// The sum of weights[k] x_k'A x_k over the columns of X, for A = diag(1, 2, ...).
cordon::Problem rayleigh_quotient(Index rows, const Vector& weights, int order) {
  const auto product = [=](View, View v, Span out) {
    for (Index j = 0; j < std::ssize(v); ++j)
      out[j] = 2 * weights[j / rows] * static_cast<double>(j % rows + 1) * v[j];
  };
  cordon::Problem problem(rows * std::ssize(weights));
  problem.set_objective([=](View x) {
    for (std::size_t k = 0; k < weights.size(); ++k)
      EXPECT_NEAR(inner(x.subspan(k * rows, rows), x.subspan(k * rows)), 1, 1e-13);
    Vector image(x.size());
    product(x, x, image);
    return inner(x, image) / 2;
  });
  if (order > 0) problem.set_gradient([=](View x, Span g) { product(x, x, g); });
  if (order > 1) problem.set_hessian_product(product);
  return problem;
}

void add_own_sphere(cordon::Problem& problem, Index size) {
  const auto retraction = [](View x, Span out) {
    std::ranges::transform(x, out.begin(), [&](double e) { return e / std::sqrt(inner(x, x)); });
  };
  const auto projection = [](View x, View v, Span out) {
    std::ranges::transform(v, x, out.begin(),
                           [along = inner(x, v)](double a, double b) { return a - along * b; });
  };
  problem.add_manifold(retraction, projection, first(problem.size()), size);
}

// The order of convergence that the last steps show, but for the very last, which only has to reach the
// tolerance.
double order_of_convergence(const cordon::Problem& problem, const Vector& start, double least) {
  Vector slopes;
  cordon::Options options{{"method", "riemannian"}, {"tolerance", 1e-12}};
  options.set_monitor([&](const cordon::Findings& so_far) {
    if (so_far.integer("accepted") != 0) slopes.push_back(so_far.stationarity());
  });
  const cordon::Result result = problem.solve(start, options);
  EXPECT_TRUE(result.converged()) << result.reason();
  EXPECT_NEAR(result.objective(), least, 1e-12);
  const auto last = slopes.rbegin() + 1;
  return std::log(last[0] / last[1]) / std::log(last[1] / last[2]);
}

TEST(Riemannian, ConvergesSuperlinearlyOnRayleighQuotients) {
  constexpr Index kRows = 400;
  for (const int order : {1, 2}) {
    cordon::Problem sphere = rayleigh_quotient(kRows, {1}, order);
    EXPECT_GT(order_of_convergence(sphere.add_manifold(Manifold::sphere, first(kRows), kRows),
                                   normal_numbers(kRows, 1), 1),
              1.3);
  }
  cordon::Problem own = rayleigh_quotient(kRows, {1}, 2);
  add_own_sphere(own, kRows);
  EXPECT_GT(order_of_convergence(own, normal_numbers(kRows, 1), 1), 1.3);
  cordon::Problem frame = rayleigh_quotient(60, {3, 2, 1}, 2);
  EXPECT_GT(order_of_convergence(frame.add_manifold(Manifold::stiefel, first(180), 60, 3),
                                 normal_numbers(180, 2), 10),
            1.3);
  cordon::Problem span = rayleigh_quotient(60, {1, 1, 1}, 2);
  EXPECT_GT(order_of_convergence(span.add_manifold(Manifold::grassmann, first(180), 60, 3),
                                 normal_numbers(180, 2), 6),
            1.3);
}

TEST(Riemannian, IsChosenForManyVariablesLeavesASaddleAndTakesAPreconditioner) {
  constexpr Index kRows = 3000;
  cordon::Problem problem = rayleigh_quotient(kRows, {1}, 2);
  problem.add_manifold(Manifold::sphere, first(kRows), kRows);
  Vector eigenvector(kRows);
  eigenvector[1500] = 1;
  const cordon::Result plain = problem.solve(eigenvector);
  EXPECT_EQ(plain.method(), "riemannian");
  EXPECT_LT(plain.objective(), 10);
  const Vector start = normal_numbers(kRows, 1);
  const Index products = problem.solve(start).integer("products");
  problem.set_preconditioner([](View, View v, Span out) {
    for (Index j = 0; j < kRows; ++j) out[j] = v[j] / static_cast<double>(j + 1);
  });
  const cordon::Result helped = problem.solve(start);
  EXPECT_NEAR(helped.objective(), 1, 1e-10);
  EXPECT_LT(helped.integer("products"), products / 3);
}

TEST(Manifolds, EverySourceOfCurvatureAndEveryStepStaysOnThem) {
  const std::vector<std::pair<const char*, const char*>> choices{
      {"method", "auto"},     {"method", "regularization"}, {"curvature", "exact"}, {"curvature", "bfgs"},
      {"curvature", "lbfgs"}, {"curvature", "sr1"},         {"step", "exact"}};
  for (const int order : {0, 1, 2}) {
    for (const auto& [name, value] : choices) {
      cordon::Problem problem = rayleigh_quotient(5, {2, 1}, order);
      const cordon::Result result = problem.add_manifold(Manifold::stiefel, first(10), 5, 2)
                                        .solve(normal_numbers(10, 3), {{name, value}});
      EXPECT_TRUE(result.converged()) << order << value << result.reason();
      EXPECT_NEAR(result.objective(), 4, 1e-10) << order << value;
      expect_near(result.array("gradient"), Vector(10), 1e-7);
    }
  }
}

TEST(Manifolds, FitsAgreeWithTheSameFitInAnglesAndSoDoTheirCovariances) {
  for (const Index headings : {6, 40, 300}) {
    const Compass compass(headings, 0.1);
    const auto hold = [](cordon::Problem problem, const Vector& values) {
      Vector lower(problem.size(), -cordon::kInfinity);
      Vector upper(problem.size(), cordon::kInfinity);
      for (Vector* limits : {&lower, &upper}) std::ranges::copy(values, limits->begin());
      return std::move(problem.set_bounds(lower, upper));
    };
    const cordon::Result flat = hold(compass.in_angles(), {compass.angles[0]}).solve(compass.angles);
    const cordon::Problem curved =
        hold(compass.on_circles(), {std::cos(compass.angles[0]), std::sin(compass.angles[0])});
    for (const char* method : {"auto", "levenberg_marquardt", "dogleg"}) {
      const cordon::Result result = curved.solve(compass.start, {{"method", method}});
      ASSERT_TRUE(result.converged()) << headings << method << result.reason();
      EXPECT_NEAR(result.objective(), flat.objective(), 1e-10);
      EXPECT_EQ(result.integer("rank"), headings - 1);
      const double c = std::cos(flat.x()[3]);
      const double s = std::sin(flat.x()[3]);
      const double variance = flat.covariance({3})[0];
      expect_near(result.covariance({6, 7}),
                  {s * s * variance, -s * c * variance, -s * c * variance, c * c * variance},
                  1e-5 * variance);
    }
    EXPECT_NEAR(compass.on_circles().solve(compass.start).objective(), flat.objective(), 1e-10);
  }
}

// The nearest point of the sphere to a far one, where the sphere's curvature outweighs Gauss-Newton's.
TEST(Manifolds, FitsTakeAnyJacobianAnySizeOfSetAndAnObjective) {
  for (const Index n : {3, 60, 300}) {
    for (const int form : {0, 1, 2, 3, 4}) {
      const Vector target = normal_numbers(n, 8, 3 / std::sqrt(n));
      const double length = std::sqrt(inner(target, target));
      cordon::Problem problem(n);
      problem.set_residuals(
          n, [&](View x, Span r) { std::ranges::transform(x, target, r.begin(), std::minus()); });
      const auto diagonal = cordon::Pattern::coordinate(first(n), first(n));
      if (form == 0) problem.set_residual_jacobian(diagonal);
      if (form == 1)
        problem.set_residual_jacobian_product(
            [](View, bool, View v, Span out) { std::ranges::copy(v, out.begin()); });
      if (form > 1) problem.set_residual_jacobian(diagonal, [](View, Span j) { std::ranges::fill(j, 1); });
      if (form == 3)
        problem.add_objective(
            "level", n, [](Index k) { return k; }, [](auto x) { return x[0] * x[0]; });
      form == 4 ? add_own_sphere(problem, n) : void(problem.add_manifold(Manifold::sphere, first(n), n));
      const cordon::Result result = problem.solve(Vector(n, 1));
      EXPECT_TRUE(result.converged()) << n << " " << form << result.reason();
      EXPECT_NEAR(inner(result.x(), target), length, 1e-12) << n << " " << form;
    }
  }
}

TEST(Manifolds, WhatTheyCannotTakeIsRefusedWithItsReason) {
  using cordon::Fault;
  const auto posed = [] {
    return std::move(rayleigh_quotient(4, {1}, 1).add_manifold(Manifold::quaternion, first(4), 4));
  };
  const Vector start{1, 1, 1, 1};
  const auto refused = [&](const cordon::Problem& problem, const char* words,
                           const cordon::Options& options = {}) {
    expect_fault([&] { (void)problem.solve(start, options); }, Fault::unsupported, words);
  };
  refused(posed().set_bounds({0, 0, 0, 0}, {}), "bounds can only fix a whole set");
  refused(posed().set_scales({1, 2, 1, 1}), "its scale must be 1");
  refused(posed().set_linear_constraints(1, {0}, {0}, {1, 1, 0, 0}),
          "auto has no method for a smooth objective, linear equalities and manifolds");
  refused(posed(), "cannot take manifolds", {{"method", "newton"}});
  refused(posed(), "cannot discover", {{"method", "trust_region"}, {"curvature", "discovered"}});
  expect_fault(
      [&] {
        (void)posed().solve({0, 0, 0, 0});
      },
      Fault::start, "no nearest point on the manifold of variable 0");
  expect_fault([&] { posed().add_manifold(Manifold::sphere, {3}, 1); }, Fault::argument,
               "variable 3 is on a manifold twice");
  expect_fault(
      [&] {
        cordon::Problem(4).add_manifold(Manifold::sphere, {3, 4}, 2);
      },
      Fault::argument, "set 0 has 4");
  expect_fault([&] { cordon::Problem(4).add_manifold(Manifold::quaternion, first(3), 3); }, Fault::argument,
               "4 variables");
  expect_fault([&] { cordon::Problem(4).add_manifold(Manifold::stiefel, first(2), 1, 2); }, Fault::argument,
               "do not fit");
  cordon::Solver solver(posed());
  ASSERT_TRUE(solver.solve(start).converged());
  expect_fault([&] { (void)solver.covariance(); }, Fault::unsupported, "on manifolds");
  expect_fault([&] { (void)solver.profile(0); }, Fault::unsupported, "manifold");
}

}  // namespace
