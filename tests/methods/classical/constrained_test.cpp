// The properties that define the classical methods for constraints.
#include "support/catalogue.hpp"
#include "support/random_matrices.hpp"

namespace cordon::test {
namespace {

std::vector<Vector> iterates_of(const std::string& label, const WrittenProblem& problem) {
  Client client(std::ssize(problem.start));
  return problem.pose(client, Given::hessian).path(problem.start, entry_of(label).settings);
}

Answer answer_of(const std::string& label, const WrittenProblem& problem, Given given = Given::hessian) {
  return problem.solve(given, entry_of(label).settings);
}

double cost_at(const WrittenProblem& problem, View x) {
  return problem.objective(Jet::variables(x, 0)).value;
}

WrittenProblem example_10_1_13() {
  return {.start = {3}, .objective = separable(0, {1}, {0}), .linear = {{{1}, 2, kInfinity}}};
}

WrittenProblem example_10_2_7() {
  return {.start = {1, 1},
          .objective = separable(0, {1, 1}, {0, 0}),
          .constraints = {zero(separable(0, {0, 1}, {-1, 0}))}};
}

WrittenProblem exercise_10_3() {
  return {.start = {1, 1},
          .objective = separable(0, {1, -1}, {0, 1}),
          .linear = {{{1, 0}, 0, kInfinity}, {{0, 1}, 0, kInfinity}}};
}

TEST(Penalty, QuadraticMinimizersAreThoseOfExamples10_1_13And10_2_7) {
  const std::string label = "penalty penalty_function=quadratic initial_penalty=1";
  for (const int k : {1, 2, 5}) {
    const double sigma = std::pow(10, k - 1);
    EXPECT_NEAR(iterates_of(label, example_10_1_13()).at(k)[0], 2 - 1 / (2 * sigma), 1e-9);
    EXPECT_LT(distance(iterates_of(label, example_10_2_7()).at(k), Vector{-0.5, 0.25 - 1 / (2 * sigma)}),
              1e-8);
  }
}

TEST(Penalty, BarriersFollowTheirOwnPathsFromInside) {
  const auto second = [](const std::string& barrier) {
    return iterates_of("penalty initial_penalty=4 penalty_function=" + barrier, example_10_1_13()).at(2)[0] -
           2;
  };
  EXPECT_NEAR(second("log_barrier"), 1.0 / 40, 1e-9);
  EXPECT_NEAR(second("inverse_barrier"), 1 / std::sqrt(40.0), 1e-9);
  EXPECT_NEAR(second("inexact_barrier"), 1.0 / 40, 0.1 / 40);
  EXPECT_GT(std::abs(second("inexact_barrier") - 1.0 / 40), 1e-7);
}

TEST(Penalty, Exercises10_3And10_4) {
  const Vector solution{0, 0.5};
  const auto inside = iterates_of("penalty penalty_function=log_barrier", exercise_10_3());
  for (const Vector& x : inside) EXPECT_GT(x[0], 0);
  EXPECT_LT(distance(inside.back(), solution), 1e-7);
  // The multiplier method needs no large weight, and does not stop at a point that is merely feasible.
  const Answer answer = answer_of("penalty initial_penalty=1", exercise_10_3());
  EXPECT_LT(distance(answer.x, solution), 1e-8);
  EXPECT_LE(answer.count("iterations"), 3);
  EXPECT_NEAR(answer.array("linear_multipliers")[0], -1, 1e-8);
}

// The multiplier of the example is 1.
TEST(Penalty, ExactPenaltiesNeedOneMinimizationWithAFiniteWeight) {
  for (const std::string exact : {"l1", "fletcher", "projection", "di_pillo_grippo"}) {
    const auto x = iterates_of("penalty initial_penalty=10 penalty_function=" + exact, example_10_2_7());
    EXPECT_LT(distance(x.at(1), Vector{-0.5, 0.25}), 1e-8) << exact;
  }
  // Below the multiplier, 2 here, the l1 penalty has its minimizer outside.
  const WrittenProblem bowl{
      .start = {3}, .objective = separable(0, {0}, {1}), .linear = {{{1}, 1, kInfinity}}};
  EXPECT_NEAR(iterates_of("penalty initial_penalty=0.5 penalty_function=l1", bowl).at(1)[0], 0.25, 1e-8);
}

TEST(Penalty, AFunctionWithoutAMinimizerIsNoSignOfAnUnboundedProblem) {
  const WrittenProblem steep{.start = {0.5},
                             .objective = [](const Jets& x) { return -exp(2 * x[0]); },
                             .linear = {{{1}, -kInfinity, 1}}};
  EXPECT_NEAR(answer_of("penalty initial_penalty=1", steep).x[0], 1, 1e-8);
}

TEST(Feasible, EveryIterateIsFeasibleAndLowersTheCost) {
  for (const std::string& variant : std::vector(choices_of_options()["feasible_variant"])) {
    const WrittenProblem problem = variant == "calamai_more" ? hs35() : hs43();
    const auto x = iterates_of("feasible feasible_variant=" + variant, problem);
    for (std::size_t k = 1; k < x.size(); ++k) {
      EXPECT_LT(problem.violation(x[k]), 1e-9) << variant;
      EXPECT_LT(cost_at(problem, x[k]), cost_at(problem, x[k - 1]) + 1e-9) << variant;
    }
    EXPECT_LT(problem.cost_error(x.back()), 1e-8) << variant;
  }
}

// On 4 x1 + x2 + x3 = 0 the basic variable is x1, so the reduced gradient of x2 + 2 x3 is (1, 2).
TEST(Feasible, GradientsAreReducedOrProjected) {
  const WrittenProblem plane{
      .start = {0, 0, 0}, .objective = separable(0, {0, 1, 2}, {1, 1, 1}), .linear = {{{4, 1, 1}, 0, 0}}};
  const Vector reduced = iterates_of("feasible feasible_variant=reduced_gradient", plane).at(1);
  EXPECT_NEAR(reduced[2] / reduced[1], 2, 1e-12);
  const Vector projected = iterates_of("feasible feasible_variant=projected_gradient", plane).at(1);
  EXPECT_NEAR(projected[2] / projected[1], 11.0 / 5, 1e-12);
}

// From the bottom of the unit circle the tangent is along x1.
TEST(Feasible, EliminationReturnsInTheBasicVariableAndProjectionAlongTheNormal) {
  const WrittenProblem circle{.start = {0.28, -0.96},
                              .objective = separable(0, {0.1, 1}, {0, 0}),
                              .constraints = {zero(separable(-1, {0, 0}, {1, 1}))}};
  for (const std::string variant : {"variable_elimination", "general_elimination"}) {
    std::vector<Vector> trials;
    Client client(2);
    circle.pose(client, Given::gradient).objective([&](View x) {
      trials.emplace_back(x.begin(), x.end());
      return cost_at(circle, x);
    });
    client.solve(circle.start, entry_of("feasible feasible_variant=" + variant).settings);
    const double slant = (trials.at(2)[0] - trials[1][0]) / (trials[2][1] - trials[1][1]);
    EXPECT_NEAR(slant, variant == "variable_elimination" ? 0 : -0.28 / 0.96, 1e-9) << variant;
  }
}

TEST(Feasible, DirectionsPointInsideAndSolveExercise8_6) {
  const WrittenProblem disc{.start = {1, 0},
                            .objective = separable(0, {-3, 4}, {0, 0}),
                            .constraints = {nonnegative(separable(1, {0, 0}, {-1, -1}))}};
  for (const std::string variant : {"zoutendijk", "inscribed_balls"}) {
    const auto x = iterates_of("feasible feasible_variant=" + variant, disc);
    EXPECT_LT(distance(x.back(), Vector{0.6, -0.8}), 1e-7) << variant;
    // Zoutendijk's direction bisects the inward normal and the steepest descent.
    const double slant = (x.at(1)[0] - 1) / x[1][1];
    EXPECT_TRUE(variant == "zoutendijk" ? std::abs(slant - 0.5) < 1e-9 : slant > 0 && slant < 0.49) << slant;
  }
}

TEST(LineSearchSqp, OnlyThePlainMethodSuffersTheMaratosEffect) {
  constexpr double kE = 0.1;
  const auto iterates = [&](const std::string& variant) {
    return iterates_of("line_search_sqp curvature=exact line_search_sqp_variant=" + variant, maratos(kE));
  };
  EXPECT_LT(distance(iterates("han_powell line_search=none").at(1), Vector{-kE * kE, 0}), 0.1 * kE);
  EXPECT_GT(norm(iterates("han_powell").at(1)), kE / 3);
  for (const char* variant : {"correction", "mean_correction", "powell_yuan", "lagrange_newton"})
    EXPECT_LT(norm(iterates(variant).at(1)), 2 * kE * kE) << variant;
  // The watchdog's first step is the plain one, and earns it a whole one.
  const auto watched = iterates("watchdog");
  EXPECT_EQ(watched.at(1), iterates("han_powell")[1]);
  EXPECT_LT(norm(watched.at(2)), 2 * square(norm(watched[1])));
}

TEST(LineSearchSqp, LagrangeNewtonSolvesExercise9_8InOneStep) {
  const WrittenProblem quadratic{
      .start = {5, 5},
      .objective = [](const Jets& x) { return x[0] - x[1] + square(x[0] + 2 * x[1]) / 2; },
      .linear = {{{1, 1}, 1, 1}}};
  EXPECT_LT(distance(iterates_of("line_search_sqp line_search_sqp_variant=lagrange_newton", quadratic).at(1),
                     Vector{0, 1}),
            1e-12);
}

TEST(LineSearchSqp, TwoSidedStepsAreFastAndSlowByTurnsInExercise12_7) {
  constexpr double kE = 0.1;
  const auto objective = [](const Jets& x) {
    const Jet a = x[1] - x[0];
    const Jet b = x[0] - x[1] * x[1];
    return x[1] * x[1] / 2 - x[0] * x[1] +
           (-4 * a * a * a - 6 * a * a * b - 12 * a * b * b - 17 * b * b * b +
            3 * square(b * b) / (1 - x[1])) /
               (6 * pow(1 - x[1], 3));
  };
  const auto row = [](const Jets& x) {
    const Jet a = x[1] - x[0];
    const Jet b = x[0] - x[1] * x[1];
    return x[0] + (a * a + a * b + 2 * b * b) / square(1 - x[1]);
  };
  const auto x =
      iterates_of("line_search_sqp line_search_sqp_variant=two_sided curvature=identity line_search=none",
                  {.start = {kE, kE}, .objective = objective, .constraints = {zero(row)}});
  EXPECT_LT(distance(x.at(1), Vector{kE * kE, kE}), 1e-13);
  EXPECT_LT(distance(x.at(2), Vector{kE * kE, kE * kE}), 1e-13);
  EXPECT_LT(distance(x.at(3), Vector{std::pow(kE, 4), kE * kE}), 1e-13);
}

// With one degree of freedom, Broyden's update of Z'W is the secant method.
TEST(LineSearchSqp, OneSidedStepsEndOnAQuadraticOnceTheyAreFeasible) {
  const WrittenProblem line{
      .start = {4, 3}, .objective = separable(0, {0, 0}, {1, 2}), .linear = {{{1, 1}, 3, 3}}};
  const auto one_sided =
      iterates_of("line_search_sqp line_search_sqp_variant=one_sided line_search=none", line);
  EXPECT_LT(distance(one_sided.at(3), Vector{2, 1}), 1e-12);
  EXPECT_NE(one_sided[2],
            iterates_of("line_search_sqp line_search_sqp_variant=two_sided line_search=none", line).at(2));
}

TEST(InteriorEllipsoid, SlacksStayPositiveAndTheCostFalls) {
  const WrittenProblem problem = hs35();
  const auto x = iterates_of("interior_ellipsoid", problem);
  const auto slacks = [](View v) { return Vector{v[0], v[1], v[2], 3 - v[0] - v[1] - 2 * v[2], 1}; };
  for (std::size_t k = 1; k < x.size(); ++k) EXPECT_GT(std::ranges::min(slacks(x[k])), 0);
  // Under Karmarkar's map the first step ends on the sphere of radius 0.9 around the centre of the simplex.
  Vector image = slacks(x.at(1));
  std::ranges::transform(image, slacks(x[0]), image.begin(), std::divides());
  combine(image, 5 / dot(image, Vector(5, 1)), image, -1, Vector(5, 1));
  EXPECT_NEAR(norm(image), 0.9, 1e-3);
  EXPECT_LT(problem.cost_error(x.back()), 1e-8);
  EXPECT_ERROR(answer_of("interior_ellipsoid", hs38()).status, CORDON_ERROR_UNSUPPORTED,
               "quadratic objective");
}

TEST(PrimalDualLp, TheDualityMeasureFallsAsTheCenteringAndTheStepPredict) {
  const WrittenProblem program = small_program();
  Vector measures;
  Vector lengths;
  Client client(3);
  client.monitor = [&](const cordon_result* so_far) {
    measures.push_back(real_of(so_far, "radius"));
    lengths.push_back(real_of(so_far, "ratio"));
    return CORDON_OK;
  };
  const Answer answer = program.pose(client, Given::gradient)
                            .solve(program.start, entry_of("primal_dual_lp centering=0.3").settings);
  EXPECT_LT(distance(answer.x, Vector{2, 6, 0}), 1e-7);
  const std::size_t k = measures.size() - 2;
  EXPECT_NEAR(measures[k + 1] / measures[k], 1 - lengths[k] * (1 - 0.3), 1e-5);
  EXPECT_ERROR(answer_of("primal_dual_lp", hs35()).status, CORDON_ERROR_UNSUPPORTED, "linear objective");
}

TEST(ClassicalConstrained, ContradictionsAndRaysAreReportedAndDerivativesMayBeMissing) {
  WrittenProblem contradiction = small_program();
  contradiction.linear.push_back({{1, 1, 1}, -kInfinity, 1});
  WrittenProblem ray = exercise_10_3();
  ray.objective = separable(0, {1, -1}, {0, 0});
  for (const char* label : {"penalty", "penalty penalty_function=log_barrier", "feasible", "line_search_sqp",
                            "interior_ellipsoid", "primal_dual_lp"}) {
    EXPECT_EQ(answer_of(label, contradiction).status, CORDON_INFEASIBLE) << label;
    EXPECT_EQ(answer_of(label + std::string(" unbounded_below=-1e9"), ray).status, CORDON_UNBOUNDED) << label;
    EXPECT_LT(small_program().cost_error(answer_of(label, small_program(), Given::nothing).x), 1e-7) << label;
  }
}

}  // namespace
}  // namespace cordon::test
