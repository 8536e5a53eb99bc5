// With a million variables and 2 GB, a method either runs or refuses at once, naming the memory that it
// needs.
#include <utility>

#include "hardening/resources/instruments.hpp"
#include "hardening/trials.hpp"
#include "support/random_matrices.hpp"

namespace cordon::test {
namespace {

struct Size {
  Index variables;
  Index bytes;
};

constexpr Size kFullSize{1'000'000, 2'000'000'000};
// Here too no square matrix fits, and the methods that need none run quickly.
constexpr Size kSmallSize{4'000, 120'000'000};

// The sum of (x_j - 1)^2 / 2, or those residuals, with bounds and an equality if the shape has any.
void pose_large(Client& client, Index n, const Shape& shape, Supplied supplied) {
  Client::Pattern diagonal;
  for (Index j = 0; j < n; ++j) diagonal.rows.push_back(j), diagonal.cols.push_back(j);
  const auto distances = [](View x, Span values) {
    for (std::size_t j = 0; j < x.size(); ++j) values[j] = x[j] - 1;
  };
  const auto ones = [](View, Span values) { fill(values, 1); };
  const bool has_derivatives = supplied != Supplied::values;
  if (shape.loss != nullptr) {
    client.residuals(n, distances).loss(std::string_view(shape.loss) == "own" ? "l1" : shape.loss);
    if (has_derivatives) client.residual_jacobian(ones, &diagonal);
  } else {
    client.objective([&shape](View x) {
      double sum = 0;
      for (const double entry : x) sum += shape.cost == Shape::Cost::linear ? entry : square(entry - 1) / 2;
      return sum;
    });
    if (has_derivatives) client.gradient(shape.cost == Shape::Cost::linear ? Client::Array(ones) : distances);
    if (supplied == Supplied::hessians && shape.cost != Shape::Cost::linear) client.hessian(ones, &diagonal);
    must(cordon_problem_set_nonsmooth(client.handle(), shape.cost == Shape::Cost::kinked ? 1 : 0));
  }
  if (shape.active_bounds > 0) client.bounds(Vector(n, -1), Vector(n, 5));
  if (shape.linear_equalities > 0) client.linear_constraints({0}, {0}, Vector(n, 1));
}

bool is_refused(const Entry& entry, Size size, const Shape& shape, Supplied supplied) {
  SCOPED_TRACE(testing::Message() << entry.label << ": " << shape.name << ", " << size.variables
                                  << " variables, supplied " << static_cast<int>(supplied));
  Client client(size.variables);
  pose_large(client, size.variables, shape, supplied);
  Settings settings = entry.settings;
  settings.insert({{"max_iterations", "1"}, {"max_evaluations", "4"}});
  heap.most_bytes = size.bytes;
  const Answer answer = client.solve(Vector(size.variables, 0), settings);
  heap.most_bytes = Heap().most_bytes;
  if (answer.status >= 0 || answer.status == CORDON_ERROR_UNSUPPORTED) return false;
  EXPECT_ERROR(answer.status, CORDON_ERROR_MEMORY, "GB of memory");
  EXPECT_LE(client.calls, 4);
  EXPECT_EQ(max_norm(answer.x), 0);
  return true;
}

class LargeProblem : public testing::TestWithParam<Entry> {};

TEST_P(LargeProblem, RunsOrIsRefusedAtOnce) {
  const Entry& entry = GetParam();
  const bool is_method = entry.settings.size() == 1;
  const std::vector<const Shape*> shapes = shapes_for(entry);
  bool wants_full_size = is_method;
  for (const char* name : {"objective", "kinks", "equations", "l1 fit", "equalities", "linear program"}) {
    const Shape& shape = shape_named(name);
    if (std::ranges::count(shapes, &shape) == 0) continue;
    for (const Supplied supplied : {Supplied::hessians, Supplied::gradients, Supplied::values}) {
      if (!is_method && supplied == Supplied::values) continue;
      if (!is_refused(entry, kSmallSize, shape, supplied) || !std::exchange(wants_full_size, false)) continue;
      EXPECT_TRUE(is_refused(entry, kFullSize, shape, supplied));
    }
    if (!is_method) break;
  }
}

// The residuals are x_j - 1, and their sum, which would fill J'J.
TEST(DenseRow, TheBridgeLossKeepsItApart) {
  const Index n = kSmallSize.variables;
  Client::Pattern pattern;
  for (Index k = 0; k < 2 * n; ++k) pattern.rows.push_back(std::min(k, n)), pattern.cols.push_back(k % n);
  Client client(n);
  client.residuals(n + 1, [&](View x, Span r) {
    for (Index j = 0; j < n; ++j) r[j] = x[j] - 1, r[n] += r[j];
  });
  client.residual_jacobian([](View, Span values) { fill(values, 1); }, &pattern).loss("bridge", 0.5);
  heap.most_bytes = kSmallSize.bytes;
  const Answer answer = client.solve(Vector(n, 0));
  heap.most_bytes = Heap().most_bytes;
  ASSERT_EQ(answer.status, CORDON_CONVERGED) << answer.why();
  EXPECT_LT(distance(answer.x, Vector(n, 1)), 1e-6);
}

INSTANTIATE_TEST_SUITE_P(Registry, LargeProblem, testing::ValuesIn(all_methods_and_choices()));

}  // namespace
}  // namespace cordon::test
