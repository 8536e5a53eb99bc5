#include "support/formulas.hpp"

namespace cordon::test {
namespace {

constexpr int kArgument = CORDON_ERROR_ARGUMENT;

TEST(BadInput, NullPointers) {
  Vector x{1};
  cordon_result* result = nullptr;
  Client client(1);
  EXPECT_ERROR(cordon_problem_create(1, nullptr), kArgument, "cordon_problem_create: out is null");
  EXPECT_ERROR(cordon_problem_set_bounds(nullptr, nullptr, nullptr), kArgument, "problem is null");
  EXPECT_ERROR(cordon_problem_set_objective(client.handle(), nullptr, nullptr), kArgument,
               "callback is null");
  EXPECT_ERROR(cordon_options_set(nullptr, "tolerance", "1"), kArgument, "options is null");
  EXPECT_ERROR(cordon_solve(nullptr, nullptr, x.data(), &result), kArgument, "problem is null");
  EXPECT_ERROR(cordon_solve(client.handle(), nullptr, x.data(), &result), kArgument, "no objective");
  pose_objective(client, rosenbrock, Given::nothing);
  EXPECT_ERROR(cordon_solve(client.handle(), nullptr, nullptr, &result), kArgument, "x is null");
  EXPECT_ERROR(cordon_result_get_array(nullptr, "x", 1, x.data()), kArgument, "result is null");
  cordon_problem_destroy(nullptr);
  cordon_options_destroy(nullptr);
  cordon_result_destroy(nullptr);
}

TEST(BadInput, Sizes) {
  cordon_problem* problem = nullptr;
  EXPECT_ERROR(cordon_problem_create(-3, &problem), kArgument, "n = -3");
  EXPECT_ERROR(cordon_problem_create(std::numeric_limits<Index>::max(), &problem), kArgument, "too large");
  EXPECT_EQ(problem, nullptr);
  const Client vast(Index{1} << 35);
  EXPECT_ERROR(
      cordon_problem_set_hessian(vast.handle(), CORDON_DENSE_ROWS, 0, nullptr, nullptr, nullptr, nullptr),
      CORDON_ERROR_MEMORY, "sparse layout");
  const Index far = Index{1} << 33;
  EXPECT_ERROR(cordon_problem_set_hessian(vast.handle(), CORDON_COORDINATE, 1, &far, &far, nullptr, nullptr),
               CORDON_ERROR_MEMORY, "2147483647 rows and columns");
  Client million(1'000'000);
  million.objective([](View) { return 1; }).gradient([](View, Span) {});
  EXPECT_ERROR(million.solve(Vector(1'000'000), {{"curvature", "bfgs"}}).status, CORDON_ERROR_MEMORY,
               "GB of memory");
}

TEST(BadInput, Patterns) {
  const Client client(3);
  const auto set = [&](int layout, const Indices& rows, const Indices& cols, Index count = 2) {
    return cordon_problem_set_hessian(client.handle(), layout, count, rows.data(), cols.data(), nullptr,
                                      nullptr);
  };
  EXPECT_ERROR(set(CORDON_COORDINATE, {0, 3}, {0, 1}), kArgument, "rows[1] = 3 is outside 0..2");
  EXPECT_ERROR(set(CORDON_COORDINATE + CORDON_ONE_BASED, {1, 2}, {0, 1}), kArgument,
               "cols[0] = 0 is outside 1..3");
  EXPECT_ERROR(set(CORDON_COORDINATE, {0, 1}, {1, 0}), kArgument, "one triangle");
  EXPECT_ERROR(set(CORDON_COORDINATE, {}, {}), kArgument, "rows is null");
  EXPECT_ERROR(set(CORDON_COORDINATE, {}, {}, -1), kArgument, "count = -1");
  EXPECT_ERROR(set(CORDON_CSR, {0, 2, 1, 2}, {0, 0}), kArgument, "rows[2] = 1 is less");
  EXPECT_ERROR(set(CORDON_CSC, {0, 0}, {0, 1, 1, 1}), kArgument, "count = 2");
  EXPECT_ERROR(set(9, {}, {}), kArgument, "layout = 9");
  EXPECT_EQ(set(CORDON_COORDINATE, {}, {}, 0), 0);
}

TEST(BadInput, BoundsAndStarts) {
  Client client(2);
  pose_objective(client, rosenbrock, Given::gradient);
  EXPECT_ERROR(cordon_problem_set_bounds(client.handle(), Vector{0, 2}.data(), Vector{1, 1}.data()),
               kArgument, "cordon_problem_set_bounds: lower[1] = 2 exceeds upper[1] = 1");
  EXPECT_ERROR(cordon_problem_set_bounds(client.handle(), nullptr, Vector{kNaN, 1}.data()), kArgument,
               "upper[0] is NaN");
  EXPECT_ERROR(cordon_problem_set_scales(client.handle(), Vector{1, 0}.data()), kArgument, "scales[1] = 0");
  const Answer refused = client.solve({5, kNaN});
  EXPECT_ERROR(refused.status, kArgument, "x[1] is NaN");
  EXPECT_EQ(refused.x[0], 5);
  EXPECT_EQ(refused.result, nullptr);
  EXPECT_EQ(client.solve({5, 5}).status, CORDON_CONVERGED);
}

TEST(BadInput, Options) {
  cordon_options* options = nullptr;
  must(cordon_options_create(&options));
  EXPECT_ERROR(cordon_options_set(options, "tolerence", "1"), CORDON_ERROR_OPTION,
               "unknown option \"tolerence\"; did you mean \"tolerance\"?");
  EXPECT_ERROR(cordon_options_set(options, "%s%n", "1"), CORDON_ERROR_OPTION, "\"%s%n\"");
  EXPECT_ERROR(cordon_options_set(options, "tolerance", "0,5"), CORDON_ERROR_OPTION, "decimal mark");
  EXPECT_ERROR(cordon_options_set(options, "tolerance", "nan"), CORDON_ERROR_OPTION, "outside");
  EXPECT_ERROR(cordon_options_set(options, "tolerance", ""), CORDON_ERROR_OPTION, "not a number");
  EXPECT_ERROR(cordon_options_set(options, "max_iterations", "2.5"), CORDON_ERROR_OPTION, "whole number");
  EXPECT_ERROR(cordon_options_set(options, "method", "trust_regoin"), CORDON_ERROR_OPTION,
               "did you mean \"trust_region\"");
  EXPECT_ERROR(cordon_options_set_real(options, "method", 1), CORDON_ERROR_OPTION, "takes a word");
  cordon_options_destroy(options);
}

TEST(BadInput, CallbacksThatThrowOrReturnNonsense) {
  Client client(2);
  pose_objective(client, rosenbrock, Given::hessian);
  client.code_of_call = [](Index call) {
    return call < 5 ? CORDON_OK : throw std::runtime_error("the mesh folded");
  };
  const Answer answer = client.solve({-1.2, 1});
  EXPECT_ERROR(answer.status, CORDON_ERROR_CALLBACK, "the mesh folded");
  EXPECT_EQ(answer.x, (Vector{-1.2, 1}));
  client.code_of_call = [](Index) { return 7; };
  EXPECT_ERROR(client.solve({-1.2, 1}).status, CORDON_ERROR_CALLBACK, "objective callback returned 7");
}

TEST(BadInput, AMethodThatCannotTakeTheProblemNamesThoseThatCan) {
  Client client(2);
  pose_objective(client, rosenbrock, Given::gradient);
  EXPECT_ERROR(client.solve({0, 0}, {{"method", "levenberg_marquardt"}}).status, CORDON_ERROR_UNSUPPORTED,
               "these can: trust_region");
  EXPECT_ERROR(client.solve({0, 0}, {{"curvature", "bfgs"}, {"step", "shape_changing"}}).status,
               CORDON_ERROR_UNSUPPORTED, "lbfgs");
}

}  // namespace
}  // namespace cordon::test
