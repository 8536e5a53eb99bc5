#include <gtest/gtest.h>

#include <numeric>

#include "linalg/factors/ordering.hpp"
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
    SupernodalLdl factor(pattern, find_supernodes(pattern, order_by_degree(pattern).order));
    EXPECT_EQ(factor.factor(matrix.values(), shifts, n).negative, negative);

    const Vector x = random.vector(n);
    Vector b = times(a, x);
    for (Index j = 0; j < n; ++j) b[j] += shifts[j] * x[j];
    factor.solve(b);
    EXPECT_LT(distance(b, x), 1e-12) << density;
  }
}

TEST(Ordering, DissectionNeedsFarFewerFlopsThanMinimumDegreeOnACube) {
  const SymmetricMatrix mesh = cubic_mesh(24);
  Ordering best = order_for_least_work(mesh.sparse().pattern());
  EXPECT_LT(best.flops, order_by_degree(mesh.sparse().pattern()).flops / 1.5);
  Indices each(mesh.size());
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
