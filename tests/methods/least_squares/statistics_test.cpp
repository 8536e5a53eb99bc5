// Weights, robust losses and covariances, against the closed forms for a straight line.
#include "support/formulas.hpp"
#include "support/random_matrices.hpp"

namespace cordon::test {
namespace {

constexpr std::array kHeights{1.1, 2.9, 5.2, 6.8, 9.1};  // at t = 0, 1, 2, 3, 4
// The mean of t is 2, and its squared deviations sum to 10.
constexpr double kLineVariance = 0.107 / 3;

// The line x[0] + x[1] t. Any further parameter adds to the intercept.
Client& pose_line(Client& client, double outlier = 0) {
  const auto line = [=](const Jets& x) {
    Jets r;
    for (int t = 0; t < 5; ++t)
      r.push_back(x[0] + x[1] * t + (x.size() > 2 ? x[2] : 0) - kHeights.at(t) - (t == 2 ? outlier : 0));
    return r;
  };
  return pose_residuals(client, 5, line, Given::gradient);
}

TEST(FitStatistics, MatchTheClosedForms) {
  for (const Vector& scales : {Vector{1, 1}, Vector{100, 0.1}}) {
    Client client(2);
    must(cordon_problem_set_scales(client.handle(), scales.data()));
    const Answer answer = pose_line(client).solve({0, 0});
    EXPECT_LT(distance(answer.x, Vector{1.04, 1.99}), 1e-12);
    EXPECT_EQ(answer.count("rank"), 2);
    EXPECT_EQ(answer.count("degrees_of_freedom"), 3);
    EXPECT_NEAR(answer.real("residual_variance"), kLineVariance, 1e-13);
    Vector expected{0.6, -0.2, -0.2, 0.1};
    EXPECT_LT(distance(answer.array("unscaled_covariance"), expected), 1e-13);
    scale(expected, kLineVariance);
    EXPECT_LT(distance(answer.array("covariance"), expected), 1e-13);
    EXPECT_EQ(answer.array("jacobian"), (Vector{1, 0, 1, 1, 1, 2, 1, 3, 1, 4}));
  }
}

TEST(FitStatistics, AParameterOnABoundHasNoVariance) {
  for (const double lower : {0.0, 1.5}) {
    Client client(2);
    const Answer answer = pose_line(client.bounds({-9, lower}, {9, 1.5})).solve({0, 0});
    EXPECT_EQ(answer.count("degrees_of_freedom"), 4);
    EXPECT_LT(distance(answer.array("unscaled_covariance"), Vector{0.2, 0, 0, 0}), 1e-14);
  }
}

TEST(FitStatistics, OnlyUndeterminedParametersHaveInfiniteErrors) {
  Client client(3);
  const Answer answer = pose_line(client).solve({0, 0, 0});
  EXPECT_EQ(answer.status, CORDON_CONVERGED);
  EXPECT_EQ(answer.count("rank"), 2);
  const Vector errors = answer.array("standard_errors");
  EXPECT_TRUE(std::isinf(errors[0]) && std::isinf(errors[2]));
  EXPECT_NEAR(errors[1], std::sqrt(kLineVariance / 10), 1e-12);
}

TEST(FitStatistics, AConstraintConfinesTheCovarianceToItsNullSpace) {
  Client client(2);
  const Answer answer = pose_line(client).linear_constraints({0}, {0}, {1, -1}).solve({0, 0});
  EXPECT_EQ(answer.count("rank"), 1);
  // The model is then x (1 + t), and (1 + t)^2 sums to 55.
  EXPECT_LT(distance(answer.array("unscaled_covariance"), Vector(4, 1.0 / 55)), 1e-13);
}

TEST(FitStatistics, ALargeSparseFitNeedsNoDenseMatrix) {
  constexpr Index kMeans = 4000;
  Client client(kMeans);
  Client::Pattern pattern;
  for (Index i = 0; i < 2 * kMeans; ++i) pattern.rows.push_back(i), pattern.cols.push_back(i / 2);
  client.residuals(2 * kMeans, [](View x, Span r) {
    for (std::size_t i = 0; i < r.size(); ++i) r[i] = x[i / 2] - static_cast<double>(i % 2);
  });
  const Answer answer =
      client.residual_jacobian([](View, Span values) { fill(values, 1); }, &pattern).solve(Vector(kMeans));
  EXPECT_LT(distance(answer.array("standard_errors"), Vector(kMeans, 0.5)), 1e-12);
}

TEST(FitWeights, ZeroDropsAPoint) {
  Client client(2);
  must(cordon_problem_set_residual_weights(pose_line(client, 50).handle(), Vector{2, 2, 0, 2, 2}.data()));
  const Answer answer = client.solve({0, 0});
  EXPECT_LT(distance(answer.x, Vector{0.995, 1.99}), 1e-12);
  EXPECT_EQ(answer.count("degrees_of_freedom"), 2);
  EXPECT_NEAR(answer.array("unscaled_covariance")[3], 0.1 / 4, 1e-14);
  EXPECT_ERROR(cordon_problem_set_residual_weights(client.handle(), Vector{1, -1, 1, 1, 1}.data()),
               CORDON_ERROR_ARGUMENT, "weights[1] = -1");
}

TEST(RobustLosses, ResistAnOutlierAndMinimizeTheirOwnFormula) {
  using Shape = std::function<Jet(const Jet&)>;
  const std::map<std::string, Shape> shapes{
      {"huber", [](const Jet& t) { return std::abs(t.value) <= 1 ? square(t) / 2 : abs(t) - 0.5; }},
      {"soft_l1", [](const Jet& t) { return sqrt(1 + square(t)) - 1; }},
      {"cauchy", [](const Jet& t) { return log(1 + square(t)) / 2; }},
      {"arctan", [](const Jet& t) { return atan(square(t)) / 2; }},
      {"tukey", [](const Jet& t) { return (1 - (std::abs(t.value) < 1 ? pow(1 - square(t), 3) : 0)) / 6; }}};
  for (const auto& [name, shape] : shapes) {
    Client client(2);
    const Answer answer = pose_line(client, 50).loss(name.c_str(), 0.5).solve({1.2, 1.9});
    EXPECT_EQ(answer.status, CORDON_CONVERGED) << name;
    EXPECT_LT(distance(answer.x, Vector{1, 2}), 0.2) << name;
    const Jets x = Jet::variables(answer.x, 1);
    Jet cost;
    for (int t = 0; t < 5; ++t)
      cost += 0.25 * shape((x[0] + x[1] * t - kHeights.at(t) - (t == 2 ? 50 : 0)) / 0.5);
    EXPECT_NEAR(answer.real("objective"), cost.value, 1e-12) << name;
    EXPECT_LT(max_norm(cost.gradient), 1e-8) << name;
  }
  const Client client(1);
  EXPECT_ERROR(cordon_problem_set_loss(client.handle(), "hubert", 1), CORDON_ERROR_ARGUMENT,
               "did you mean \"huber\"");
  EXPECT_ERROR(cordon_problem_set_loss(client.handle(), "huber", 0), CORDON_ERROR_ARGUMENT, "scale = 0");
}

}  // namespace
}  // namespace cordon::test
