#include <numeric>
#include <set>

#include "support/formulas.hpp"
#include "support/random_matrices.hpp"

namespace cordon::test {
namespace {

Vector rosenbrock_start() { return {-1.2, 1, -0.5}; }

// Solves Rosenbrock's problem without bounds, or with x[0] <= 1/2.
void expect_rosenbrock_solved(const Settings& settings, bool has_bounds) {
  SCOPED_TRACE(testing::PrintToString(settings) + (has_bounds ? " with bounds" : ""));
  Client client(2);
  if (has_bounds) client.bounds({-2, -2}, {0.5, 2});
  const Answer answer = pose_objective(client, rosenbrock, Given::hessian).solve({-1.2, 1}, settings);
  EXPECT_EQ(answer.status, CORDON_CONVERGED) << answer.why();
  EXPECT_LT(distance(answer.x, has_bounds ? Vector{0.5, 0.25} : Vector{1, 1}), 1e-6);
  EXPECT_NEAR(answer.array("bound_multipliers")[0], has_bounds ? 1 : 0, 1e-5);
}

constexpr std::array kCurvatures{"exact",  "products", "bfgs", "sr1",     "psb",
                                 "hybrid", "lbfgs",    "lsr1", "subspace"};

TEST(TrustRegion, EveryCurvatureWorksWithEveryOtherPart) {
  const std::vector<Settings> parts{{},
                                    {{"step", "exact"}},
                                    {{"step", "dogleg"}},
                                    {{"step", "double_dogleg"}},
                                    {{"step", "two_dimensional"}},
                                    {{"step", "steihaug"}},
                                    {{"step", "lanczos"}},
                                    {{"step", "bunch_parlett"}},
                                    {{"radius_rule", "hei"}},
                                    {{"radius_rule", "fan_yuan"}},
                                    {{"radius_rule", "retrospective"}},
                                    {{"radius_rule", "trz"}},
                                    {{"radius_rule", "trn"}},
                                    {{"radius_rule", "tri"}},
                                    {{"radius_rule", "tro"}},
                                    {{"acceptance", "monotone"}},
                                    {{"acceptance", "nonmonotone"}},
                                    {{"acceptance", "backtracking"}},
                                    {{"rejected_steps", "khalfan"}},
                                    {{"bound_handling", "coleman_li"}},
                                    {{"bound_handling", "wang_yuan"}},
                                    {{"method", "regularization"}},
                                    {{"method", "regularization"}, {"regularization_power", "4"}}};
  for (const char* curvature : kCurvatures) {
    for (Settings settings : parts) {
      settings["curvature"] = curvature;
      for (const bool has_bounds : {false, true}) expect_rosenbrock_solved(settings, has_bounds);
    }
  }
}

TEST(TrustRegion, GradientStepsSolveAWellConditionedProblem) {
  const auto bowl = [](const Jets& x) { return exp(x[0]) - x[0] + square(x[1] - x[0]); };
  for (const Settings& settings :
       std::vector<Settings>{{{"step", "cauchy"}},
                             {{"radius_rule", "trs"}},
                             {{"step", "shape_changing"}},
                             {{"curvature", "identity"}, {"radius_rule", "tri"}}}) {
    SCOPED_TRACE(testing::PrintToString(settings));
    Client client(2);
    const Answer answer = pose_objective(client, bowl, Given::hessian).solve({2, -1}, settings);
    EXPECT_EQ(answer.status, CORDON_CONVERGED) << answer.why();
    EXPECT_LT(max_norm(answer.x), 1e-7);
  }
}

TEST(TrustRegion, NoTwoCurvaturesTakeTheSamePath) {
  std::set<std::vector<Vector>> paths;
  Client client(3);
  pose_objective(client, rosenbrock, Given::gradient);
  for (const char* curvature : kCurvatures)
    paths.insert(client.path(rosenbrock_start(), {{"curvature", curvature}, {"memory", "2"}}));
  EXPECT_EQ(paths.size(), kCurvatures.size());
}

TEST(TrustRegion, NewtonConvergesQuadratically) {
  Client client(1);
  const auto path = pose_objective(
                        client, [](const Jets& x) { return exp(x[0]) - x[0]; }, Given::hessian)
                        .path({1});
  ASSERT_GT(path.size(), 3U);
  for (std::size_t k = 1; k < path.size(); ++k) EXPECT_LE(std::abs(path[k][0]), square(path[k - 1][0]));
}

TEST(TrustRegion, AffineScalingStaysStrictlyInside) {
  for (const char* rule : {"coleman_li", "wang_yuan"}) {
    Client client(3);
    pose_objective(client.bounds({-2, -2, -2}, {0.5, 2, 2}), rosenbrock, Given::hessian);
    const auto path = client.path(rosenbrock_start(), {{"bound_handling", rule}});
    for (const Vector& x : path) EXPECT_LT(x[0], 0.5);
    EXPECT_GT(path.back()[0], 0.5 - 1e-8);
  }
}

// A string pressed onto a floor, with a stiffness that varies by `spread` along it.
class LoadedString {
 public:
  LoadedString(Index n, double spread, bool has_floor) : client(n), stiffness_(n + 1) {
    for (Index i = 0; i <= n; ++i)
      stiffness_[i] = static_cast<double>(n) * std::pow(spread, static_cast<double>(i % 7) / 6);
    for (Index j = 0; j < 2 * n - 1; ++j) pattern.rows.push_back((j + 1) / 2), pattern.cols.push_back(j / 2);
    const double load = 8 / static_cast<double>(n);
    client.objective([=, this](View x) {
      Vector force(x.size());
      stretch(x, force);
      return dot(x, force) / 2 + load * std::accumulate(x.begin(), x.end(), 0.0);
    });
    client.gradient([=, this](View x, Span g) { fill(g, load), stretch(x, g); });
    if (has_floor) client.bounds(Vector(n, -0.5), Vector(n, kInfinity));
  }

  void stretch(View x, Span force) const {
    for (std::size_t j = 0; j < x.size(); ++j) {
      force[j] += stiffness_[j] * (x[j] - (j > 0 ? x[j - 1] : 0)) +
                  stiffness_[j + 1] * (x[j] - (j + 1 < x.size() ? x[j + 1] : 0));
    }
  }
  void give_hessian() {
    client.hessian(
        [this](View, Span h) {
          for (std::size_t k = 0; k < h.size(); ++k)
            h[k] = k % 2 == 0 ? stiffness_[k / 2] + stiffness_[k / 2 + 1] : -stiffness_[k / 2 + 1];
        },
        &pattern);
  }
  void give_products() {
    client.hessian_product([this](View, View v, Span out) { stretch(v, out); });
  }

  Client client;
  Client::Pattern pattern;

 private:
  Vector stiffness_;
};

TEST(LargeProblems, EveryKindOfDerivativeFindsTheSameContactSet) {
  constexpr Index kNodes = 300;
  LoadedString exact(kNodes, 1, true);
  exact.give_hessian();
  const Answer reference = exact.client.solve(Vector(kNodes));
  EXPECT_EQ(reference.status, CORDON_CONVERGED);
  EXPECT_GT(std::ranges::count(reference.x, -0.5), 50);
  EXPECT_LT(reference.count("hessian_evaluations"), 10);
  for (int kind = 0; kind < 3; ++kind) {
    LoadedString other(kNodes, 1, true);
    if (kind == 0) other.give_products();
    if (kind == 1) other.client.hessian(nullptr, &other.pattern);
    const Answer answer = other.client.solve(Vector(kNodes));
    EXPECT_EQ(answer.status, CORDON_CONVERGED) << answer.why();
    EXPECT_LT(distance(answer.x, reference.x), 1e-6);
  }
}

TEST(LargeProblems, AnIllConditionedSparseProblemNeedsFewGradients) {
  LoadedString string(400, 1e4, false);
  // Rounding decides whether estimated units are revised, which repeats the first stage.
  must(cordon_problem_set_scales(string.client.handle(), Vector(400, 1.0).data()));
  const Answer answer = string.client.solve(Vector(400));
  EXPECT_EQ(answer.status, CORDON_CONVERGED) << answer.why();
  EXPECT_LT(answer.count("gradient_evaluations"), 600);
}

TEST(LargeProblems, APreconditionerSavesProducts) {
  Client client(200);
  const auto weigh = [](double power) {
    return [=](View, View v, Span out) {
      for (std::size_t j = 0; j < v.size(); ++j) out[j] = v[j] * std::pow(static_cast<double>(j + 1), power);
    };
  };
  const auto gradient = [=](View x, Span g) { weigh(2)(x, x, g); };
  client.gradient(gradient).hessian_product(weigh(2)).objective([=](View x) {
    Vector g(x.size());
    return gradient(x, g), dot(x, g) / 2;
  });
  const Index plain = client.solve(Vector(200, 1)).count("products");
  const Answer answer = client.preconditioner(weigh(-2)).solve(Vector(200, 1));
  EXPECT_EQ(answer.status, CORDON_CONVERGED);
  EXPECT_LT(5 * answer.count("products"), plain);
  EXPECT_ERROR(client.solve(Vector(200, 1), {{"step", "exact"}}).status, CORDON_ERROR_UNSUPPORTED,
               "preconditioner");
}

TEST(Scales, MakeABadlyScaledProblemTakeThePathOfTheGoodOne) {
  const Vector scales{0x1p20, 0x1p-20, 1};
  for (const Given given : {Given::gradient, Given::products, Given::hessian}) {
    Client good(3);
    Client bad(3);
    pose_objective(good, rosenbrock, given);
    pose_objective(
        bad,
        [&](const Jets& x) {
          return rosenbrock({x[0] / scales[0], x[1] / scales[1], x[2]});
        },
        given);
    must(cordon_problem_set_scales(bad.handle(), scales.data()));
    const Answer a = good.solve({-1, 1, 2}, {{"max_iterations", "8"}});
    const Answer b = bad.solve({-scales[0], scales[1], 2}, {{"max_iterations", "8"}});
    EXPECT_LT(distance(Vector{b.x[0] / scales[0], b.x[1] / scales[1], b.x[2]}, a.x), 1e-9);
  }
}

TEST(Verdict, AWrongGradientIsNeverSuccess) {
  Client client(1);
  client.objective([](View x) { return square(x[0] - 1); }).gradient([](View, Span g) { g[0] = -1; });
  const Answer answer = client.solve({3});
  EXPECT_EQ(answer.status, CORDON_STALLED);
  EXPECT_LE(answer.real("objective"), 4 + 1e-9);
}

TEST(Verdict, TinyAndHugeCostsAreSolvedAlike) {
  for (const double size : {1e-8, 1e8}) {
    for (const Given given : {Given::gradient, Given::hessian}) {
      Client client(2);
      const Answer answer = pose_objective(
                                client, [=](const Jets& x) { return size * rosenbrock(x); }, given)
                                .solve({-1.2, 1});
      EXPECT_EQ(answer.status, CORDON_CONVERGED) << answer.why();
      EXPECT_LT(distance(answer.x, Vector{1, 1}), 1e-5);
    }
  }
}

}  // namespace
}  // namespace cordon::test
