#include <gtest/gtest.h>

#include <numeric>

#include "linalg/factors/ordering.hpp"
#include "linalg/factors/precise_ldl.hpp"
#include "linalg/factors/supernodal_ldl.hpp"
#include "support/random_matrices.hpp"

namespace cordon::test {
namespace {

// Of the seven-point stencil on a cube.
SymmetricMatrix cubic_mesh(Index side) {
  Coordinates entries;
  for (Index node = 0; node < side * side * side; ++node) {
    entries.add(node, node);
    for (const Index stride : {Index{1}, side, side * side}) {
      if (node / stride % side + 1 < side) entries.add(node + stride, node);
    }
  }
  Indices slots;
  return {side * side * side, entries, slots};
}

// The densities give supernodes from one column to a hundred.
TEST(SupernodalLdl, SolvesQuasiDefiniteSystemsAndCountsTheirNegativeEigenvalues) {
  Random random(11);
  for (const double density : {0.005, 0.02, 0.1, 0.6}) {
    const Index n = 140;
    const Index negative = random.integer(1, n - 1);
    const DenseMatrix a = random.scattered(n, density, 0);
    Vector shifts(n, 2 + 2 * density * n);
    scale(Span(shifts).first(negative), -1);
    const SymmetricMatrix matrix = sparse_copy(a);
    const SparsePattern& pattern = matrix.sparse().pattern();
    SupernodalLdl factor(plan_ldl(pattern, order_by_degree(pattern).order));
    EXPECT_EQ(factor.factor(matrix.values(), shifts, n).negative, negative);

    const Vector x = random.vector(n);
    Vector b = times(a, x);
    for (Index j = 0; j < n; ++j) b[j] += shifts[j] * x[j];
    factor.solve(b);
    EXPECT_LT(distance(b, x), 1e-12) << density;
  }
}

// The pivots of the first block are tiny, so the second block's grow to their inverse.
TEST(PreciseLdl, KeepsTheDigitsThatAGrowthOfPivotsTakesFromDoubles) {
  Random random(12);
  const Index n = 60;
  DenseMatrix a = random.scattered(n, 0.1, 0);
  for (Index j = 0; j < n / 2; ++j) {
    for (Index i = 0; i < n / 2; ++i) a(i, j) = 0;
    a(j, j + n / 2) = a(j + n / 2, j) = 4;
  }
  Vector shifts(n, -1);
  fill(Span(shifts).first(n / 2), 1e-14);
  const SymmetricMatrix matrix = sparse_copy(a);
  Indices32 order(n);
  std::iota(order.begin(), order.end(), 0);
  const Vector x = random.vector(n);
  const auto error_of = [&](auto factor) {
    factor.factor(matrix.values(), shifts, n);
    Vector b = times(a, x);
    for (Index j = 0; j < n; ++j) b[j] += shifts[j] * x[j];
    factor.solve(b);
    return distance(b, x);
  };
  const auto plan = plan_ldl(matrix.sparse().pattern(), order);
  EXPECT_GT(error_of(SupernodalLdl(plan)), 1e-6);
  EXPECT_LT(error_of(PreciseLdl(plan)), 1e-12);
}

TEST(Supernodes, ABandHasOnlyShortColumnsAndAMeshBeginsWithSome) {
  Coordinates entries;
  for (Index j = 0; j < 3000; ++j) entries.add(j + 2, j), entries.add(j + 1, j);
  Indices slots;
  const SymmetricMatrix band(3002, entries, slots);
  const SymmetricMatrix mesh = cubic_mesh(9);
  for (const SymmetricMatrix* matrix : {&band, &mesh}) {
    const SparsePattern& pattern = matrix->sparse().pattern();
    SupernodalLdl factor(plan_ldl(pattern, order_by_degree(pattern).order));
    EXPECT_GT(factor.plan()->shape().short_count(), 0);
    EXPECT_EQ(factor.plan()->shape().count() == 0, matrix == &band);

    Random random(13);
    SymmetricMatrix a = *matrix;
    copy(random.vector(pattern.size()), a.values());
    for (Index j = 0; j < a.size(); ++j) a.values()[a.diagonal_slot(j)] = 20;
    ASSERT_TRUE(factor.factor(a.values(), {}, 0).are_positive());
    const Vector x = random.vector(a.size());
    Vector b(x.size());
    a.apply(x, b);
    factor.solve(b);
    EXPECT_LT(distance(b, x), 1e-12);
  }
}

TEST(Ordering, DissectionNeedsFarFewerFlopsThanMinimumDegreeOnACube) {
  const SymmetricMatrix mesh = cubic_mesh(24);
  Ordering best = order_for_least_work(mesh.sparse().pattern());
  EXPECT_LT(best.flops, order_by_degree(mesh.sparse().pattern()).flops / 1.5);
  Indices32 each(mesh.size());
  std::iota(each.begin(), each.end(), 0);
  std::ranges::sort(best.order);
  EXPECT_EQ(best.order, each);
}

// METIS would reseed it.
TEST(Ordering, LeavesTheRandomNumbersOfTheHostAlone) {
  const SymmetricMatrix mesh = cubic_mesh(16);
  std::array<char, 32> state{};
  char* hosts = initstate(7, state.data(), state.size());
  const auto before = state;
  order_for_least_work(mesh.sparse().pattern());
  EXPECT_EQ(state, before);
  setstate(hosts);
}

}  // namespace
}  // namespace cordon::test
