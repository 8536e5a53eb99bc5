#include "nonsmooth_problems.hpp"
#include "subproblem/composite/bundle_dual.hpp"
#include "support/formulas.hpp"

namespace cordon::test {
namespace {

using bench::NonsmoothProblem;

NonsmoothProblem problem_named(const std::string& name) {
  const std::vector<NonsmoothProblem> problems = bench::nonsmooth_problems();
  return *std::ranges::find(problems, name, &NonsmoothProblem::name);
}

Client& pose_nonsmooth(Client& client, const NonsmoothProblem& problem, Given given = Given::gradient) {
  must(cordon_problem_set_nonsmooth(client.handle(), 1));
  return pose_objective(
      client, [=](const Jets& x) { return std::ranges::max(problem.pieces(x), {}, &Jet::value); }, given);
}

Answer solve_nonsmooth(const NonsmoothProblem& problem, const Settings& settings) {
  Client client(std::ssize(problem.start));
  return pose_nonsmooth(client, problem).solve({problem.start.begin(), problem.start.end()}, settings);
}

TEST(Bundle, IsTheDefaultAndReachesEveryKnownMinimum) {
  for (const NonsmoothProblem& problem : bench::nonsmooth_problems()) {
    const Answer answer = solve_nonsmooth(problem, {});
    EXPECT_EQ(answer.text("method"), "bundle");
    EXPECT_EQ(answer.status, CORDON_CONVERGED) << problem.name << ": " << answer.why();
    EXPECT_NEAR(answer.real("objective"), problem.minimum, 1e-6) << problem.name;
  }
}

TEST(Bundle, AggregationMakesUpForASmallBundle) {
  const NonsmoothProblem problem = problem_named("MAXQ");
  EXPECT_NEAR(solve_nonsmooth(problem, {{"bundle_size", "4"}}).real("objective"), 0, 1e-6);
}

// In three dimensions most slopes depend on the corral; in forty, the full bundle merges planes.
TEST(BundleDual, MeetsTheOptimalityConditionsAsPlanesComeAndGo) {
  constexpr Index kCapacity = 12;
  constexpr double kProximity = 2;
  for (const Index n : {3, 40}) {
    PlaneBundle bundle(n, kCapacity);
    BundleDual dual(n, kCapacity);
    Vector slope(n);
    Vector drops(kCapacity);
    for (int seed = 1; seed <= 60; ++seed) {
      fill_scrambled(slope, seed);
      bundle.add({Vector(n), 0, slope});
      fill_scrambled(drops, 100 + seed);
      for (double& drop : drops) drop = square(drop) / 10;
      ASSERT_TRUE(dual.solve(bundle, drops, kProximity)) << n << ", " << seed;
      bundle.weigh(dual.weights());
      bundle.aggregate(slope);
      const auto gain = [&](Index k) { return dot(bundle.slope(k), slope) + kProximity * drops[k]; };
      double least = kInfinity;
      for (Index k = 0; k < bundle.size(); ++k) least = std::min(least, gain(k));
      for (Index k = 0; k < bundle.size(); ++k) {
        EXPECT_NEAR(dual.weights()[k], bundle.weight(k), 1e-12);
        EXPECT_LT(bundle.weight(k) * (gain(k) - least), 1e-5 * least);
      }
    }
  }
}

TEST(SubgradientMethods, EachCertifiesAKink) {
  for (const char* method : {"subgradient", "space_dilation", "cutting_plane", "conjugate_subgradient"}) {
    for (const char* name : {"QL", "Mifflin1", "Wolfe"}) {
      const NonsmoothProblem problem = problem_named(name);
      // The line searches of conjugate subgradients resolve slopes only to about the root of the precision.
      const char* tolerance = method == std::string("conjugate_subgradient") ? "1e-7" : "1e-8";
      const Answer answer = solve_nonsmooth(problem, {{"method", method}, {"tolerance", tolerance}});
      EXPECT_EQ(answer.status, CORDON_CONVERGED) << method << " on " << name << ": " << answer.why();
      EXPECT_NEAR(answer.real("objective"), problem.minimum, 1e-6) << method << " on " << name;
    }
  }
}

TEST(SubgradientMethods, KeepBoundsAndStepBackWhereThereIsNoValue) {
  for (const char* method : {"bundle", "subgradient", "space_dilation", "cutting_plane"}) {
    NonsmoothProblem problem = problem_named("Wolfe");
    problem.pieces = [pieces = problem.pieces](const Jets& x) {
      return x[1].value < -0.5 ? Jets{kNaN} : pieces(x);
    };
    Client client(2);
    pose_nonsmooth(client, problem).bounds({1, -3}, {5, 3});
    const Answer answer = client.solve({4, 2}, {{"method", method}});
    EXPECT_NEAR(answer.real("objective"), 1.5, 1e-6) << method;
    EXPECT_EQ(answer.status, CORDON_CONVERGED) << method << ": " << answer.why();
  }
}

TEST(SubgradientMethods, FindAMinimumBeyondTheirFirstRegion) {
  const NonsmoothProblem far{
      "far", {0, 0}, 0, [](const Jets& x) { return Jets{abs(x[0] - 500) + abs(x[1] + 70)}; }};
  for (const char* method : {"bundle", "space_dilation", "cutting_plane", "conjugate_subgradient"})
    EXPECT_NEAR(solve_nonsmooth(far, {{"method", method}}).real("objective"), 0, 1e-6) << method;
}

TEST(SubgradientMethods, ReportAnUnboundedObjective) {
  const NonsmoothProblem slope{"slope", {1, 1}, 0, [](const Jets& x) { return Jets{x[0] + abs(x[1])}; }};
  EXPECT_EQ(solve_nonsmooth(slope, {}).status, CORDON_UNBOUNDED);
}

// Down the slope of |x| from 100, the iterate shows each step's length.
TEST(Subgradient, StepsFollowTheirRules) {
  const NonsmoothProblem magnitude{"magnitude", {100}, 0, [](const Jets& x) { return Jets{abs(x[0])}; }};
  const std::map<std::string, double> third_iterates{{"constant", 100 - 18},
                                                     {"diminishing", 100 - 6 - 3 - 2},
                                                     {"geometric", 100 - 6 - 3 - 1.5},
                                                     {"polyak", 12.5}};
  for (const auto& [rule, x] : third_iterates) {
    const Answer answer = solve_nonsmooth(magnitude, {{"method", "subgradient"},
                                                      {"subgradient_step", rule},
                                                      {"initial_radius", "6"},
                                                      {"subgradient_ratio", "0.5"},
                                                      {"optimal_value", "0"},
                                                      {"polyak_factor", "0.5"},
                                                      {"max_iterations", "3"}});
    EXPECT_NEAR(answer.x[0], x, 1e-12) << rule;
  }
}

TEST(Subgradient, ClaimsNothingWhenItsStepsRunOut) {
  const Answer answer =
      solve_nonsmooth(problem_named("QL"), {{"method", "subgradient"}, {"subgradient_ratio", "0.1"}});
  EXPECT_EQ(answer.status, CORDON_STALLED);
}

TEST(SubgradientMethods, SayWhatTheyLack) {
  const NonsmoothProblem problem = problem_named("QL");
  EXPECT_ERROR(solve_nonsmooth(problem, {{"method", "subgradient"}, {"subgradient_step", "polyak"}}).status,
               CORDON_ERROR_UNSUPPORTED, "optimal_value");
  EXPECT_ERROR(solve_nonsmooth(problem, {{"method", "trust_region"}}).status, CORDON_ERROR_UNSUPPORTED,
               "nonsmooth objective");
  Client client(2);
  EXPECT_ERROR(pose_nonsmooth(client, problem, Given::nothing).solve({0, 0}, {{"method", "bundle"}}).status,
               CORDON_ERROR_UNSUPPORTED, "needs a subgradient");
}

}  // namespace
}  // namespace cordon::test
