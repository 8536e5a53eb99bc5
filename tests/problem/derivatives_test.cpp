#include <numeric>

#include "problem/derivatives/pattern_discovery.hpp"
#include "problem/derivatives/second_derivatives.hpp"
#include "support/client.hpp"
#include "support/random_matrices.hpp"

namespace cordon::test {
namespace {

// x'Ax / 2 with its gradient, in the unit box, seen from a corner.
struct QuadraticInBox {
  explicit QuadraticInBox(DenseMatrix matrix) : a(std::move(matrix)) {
    const Index n = a.rows();
    problem.n = n;
    problem.bounds = Box(n, Vector(n, 0).data(), Vector(n, 1).data());
    problem.objective.value = [this](View x, Span value) {
      return value[0] = dot(x, times(a, x)) / 2, inside(x);
    };
    problem.objective.gradient = [this](View x, Span out) { return copy(times(a, x), out), inside(x); };
    for (Index j = 0; j < n; ++j) iterate.point.x.push_back(static_cast<double>(j % 2));
  }
  static int inside(View x) { return std::ranges::min(x) >= 0 && std::ranges::max(x) <= 1 ? CORDON_OK : -1; }

  DenseMatrix a;
  Problem problem;
  Iterate iterate;
};

DenseMatrix arrow_matrix(Index n) {
  DenseMatrix a(n, n);
  for (Index j = 0; j < n; ++j) a(j, j) = a(j, 0) = a(0, j) = static_cast<double>(j + 1);
  return a;
}

TEST(Colouring, EachColumnTakesTheFirstGroupThatItsRowsAllow) {
  Random random(32);
  for (int trial = 0; trial < 50; ++trial) {
    const Index n = random.integer(1, 40);
    Coordinates entries;
    for (Index k = random.integer(0, 4 * n); k > 0; --k)
      entries.add(random.integer(0, 1) * random.integer(0, n - 1), random.integer(0, n - 1));
    Indices slots;
    const SparsePattern pattern = compress(n, n, entries, slots);
    const Colouring colouring = Colouring::of_columns(pattern);
    for (Index j = 0; j < n; ++j) {
      const auto shares_a_row = [&](Index other) {
        return other != j && std::ranges::find_first_of(pattern.column(j), pattern.column(other)) !=
                                 pattern.column(j).end();
      };
      EXPECT_EQ(std::ranges::count(colouring.group(colouring.group_of(j)), j), 1);
      for (Index g = 0; g <= colouring.group_of(j); ++g)
        EXPECT_EQ(std::ranges::any_of(colouring.group(g), shares_a_row), g < colouring.group_of(j));
    }
  }
}

TEST(FiniteDifferences, GradientsAreAccurateAtBounds) {
  QuadraticInBox box(Random(31).scattered(6, 1, 0));
  box.problem.objective.gradient = nullptr;
  for (const auto& [scheme, accuracy] :
       {std::pair{Differencing::forward, 1e-6}, {Differencing::central, 1e-9}}) {
    Evaluator evaluator(box.problem, {}, 0);
    FirstDerivatives first(evaluator, Storage::automatic, scheme, box.iterate.point.x);
    ASSERT_TRUE(evaluator.evaluate(box.iterate.point) && first.evaluate(box.iterate));
    EXPECT_LT(distance(box.iterate.derivatives.gradient, times(box.a, box.iterate.point.x)), accuracy);
  }
}

TEST(FiniteDifferences, AnArrowHessianTakesTwoGradientsAndProductsRespectBounds) {
  for (const Index n : {8, 50}) {
    QuadraticInBox box(arrow_matrix(n));
    Indices rows(n);
    std::iota(rows.begin(), rows.end(), 0);
    box.problem.objective.hessian.layout =
        Layout::symmetric(n, CORDON_COORDINATE, n, rows.data(), Indices(n).data());
    Evaluator evaluator(box.problem, {}, 0);
    FirstDerivatives first(evaluator, Storage::automatic, Differencing::forward, box.iterate.point.x);
    ASSERT_TRUE(evaluator.evaluate(box.iterate.point) && first.evaluate(box.iterate));
    HessianMatrix hessian(evaluator, first, Storage::automatic);
    ASSERT_TRUE(hessian.evaluate(box.iterate));
    EXPECT_EQ(evaluator.counts().gradients, 3);

    HessianProducts products(evaluator, first);
    products.move_to(box.iterate);
    const Vector v = Random(32).vector(n);
    Vector out(n);
    for (const SymmetricOperator* estimate :
         std::initializer_list<const SymmetricOperator*>{&hessian.matrix(), &products}) {
      estimate->apply(v, out);
      EXPECT_LT(distance(out, times(box.a, v)), 1e-3);
    }
  }
}

TEST(PatternDiscovery, CoversASparseMatrixTightlyAndGivesUpOnADenseOne) {
  Random random(33);
  const DenseMatrix a = random.scattered(400, 0.005, 3);
  const SymmetricMatrix sparse = sparse_copy(a);
  const std::optional<Layout> found = discover_pattern(sparse);
  ASSERT_TRUE(found);
  Index covered = 0;
  found->for_each([&](Index i, Index j, Index) { covered += static_cast<Index>(a(i, j) != 0); });
  EXPECT_EQ(covered, std::ssize(sparse.values()) - 400);
  EXPECT_LT(found->count(), 2 * covered);
  EXPECT_FALSE(discover_pattern(SymmetricMatrix(random.scattered(400, 0.5, 0))));
}

}  // namespace
}  // namespace cordon::test
