#include <gtest/gtest.h>

#include "linalg/factors/cholesky.hpp"
#include "linalg/factors/indefinite_factor.hpp"
#include "linalg/factors/modified_cholesky.hpp"
#include "support/random_matrices.hpp"

namespace cordon::test {
namespace {

// The largest error in P'AP = L D L'.
double reconstruction_error(const DenseMatrix& a, const Indices& order, const DenseMatrix& lower,
                            View diagonal, View subdiagonal) {
  const Index n = a.rows();
  const auto l = [&](Index i, Index j) { return i == j ? 1 : i > j && j < n ? lower(i, j) : 0; };
  double worst = 0;
  for (Index j = 0; j < n; ++j) {
    for (Index i = j; i < n; ++i) {
      double sum = 0;
      for (Index k = 0; k <= j; ++k) {
        sum += l(i, k) * diagonal[k] * l(j, k) +
               subdiagonal[k] * (l(i, k + 1) * l(j, k) + l(i, k) * l(j, k + 1));
      }
      worst = std::max(worst, std::abs(sum - a(order[i], order[j])));
    }
  }
  return worst;
}

TEST(Cholesky, SolvesShiftedSystemsInEveryStorage) {
  Random random(1);
  for (const auto& [n, density] : {std::pair{1, 1.0}, {7, 0.5}, {60, 0.03}, {300, 0.005}, {200, 0.5}}) {
    const DenseMatrix a = random.scattered(n, density, 0);
    for (const SymmetricMatrix& matrix : {SymmetricMatrix(a), sparse_copy(a)}) {
      Cholesky cholesky;
      cholesky.attach(matrix);
      const SpectrumBounds bounds = cholesky.spectrum_bounds();
      for (const double margin : {1.0, 3.0}) {
        EXPECT_FALSE(cholesky.factor(-bounds.least_diagonal - margin));
        const double shift = margin - bounds.lowest;
        ASSERT_TRUE(cholesky.factor(shift));
        const Vector x = random.vector(n);
        Vector b = times(a, x);
        add_scaled(b, shift, x);
        cholesky.solve(b);
        EXPECT_LT(distance(b, x), 1e-12) << "n = " << n;
      }
    }
  }
}

TEST(ModifiedCholesky, MatchesExample333OfSunAndYuan) {
  DenseMatrix a(3, 3);
  copy(Vector{1, 1, 2, 1, 1, 3, 2, 3, 1}, a.values());
  ModifiedCholesky factor;
  factor.factor(a);
  EXPECT_LT(distance(factor.pivots(), Vector{3.771236, 5.750446, 1.121320}), 1e-6);
  EXPECT_LT(distance(factor.added(), Vector{2.771236, 5.015611, 2.242641}), 1e-6);
  Vector d(3);
  ASSERT_TRUE(factor.negative_curvature(d));
  EXPECT_LT(dot(d, times(a, d)), 0);
}

TEST(ModifiedCholesky, ReconstructsTheModifiedMatrixAndLeavesDefiniteOnesAlone) {
  Random random(2);
  for (Index n = 1; n < 40; n += 3) {
    const bool definite = n % 2 == 0;
    DenseMatrix a = random.with_eigenvalues(random.vector(n, definite ? 0.1 : -1, 1));
    ModifiedCholesky factor;
    factor.factor(a);
    EXPECT_TRUE(!definite || max_norm(factor.added()) == 0);
    for (Index j = 0; j < n; ++j) a(j, j) += factor.added()[j];
    EXPECT_LT(reconstruction_error(a, factor.order(), factor.lower(), factor.pivots(), Vector(n)), 1e-12);
    const Vector b = random.vector(n);
    Vector x = b;
    factor.solve(x);
    EXPECT_LT(distance(times(a, x), b), 1e-12 * (1 + max_norm(x)) * (1 + max_norm(factor.added())));
  }
}

class Indefinite : public testing::TestWithParam<Pivoting> {};

TEST_P(Indefinite, ReconstructsSolvesAndCountsTheInertia) {
  Random random(3);
  for (const Index n : {1, 2, 3, 8, 25, 90}) {
    Vector eigenvalues = random.vector(n, 0.1, 1);
    const Index negative = (n + 1) / 2;
    for (Index k = 0; k < negative; ++k) eigenvalues[k] *= -1;
    const DenseMatrix a = random.with_eigenvalues(eigenvalues);
    IndefiniteFactor factor;
    factor.factor(a, GetParam());

    Vector diagonal(n);
    for (Index k = 0; k < n; ++k) diagonal[k] = factor.lower()(k, k);
    EXPECT_LT(reconstruction_error(a, factor.order(), factor.lower(), diagonal, factor.subdiagonal()), 1e-13);
    EXPECT_EQ(factor.inertia(), (Inertia{n - negative, negative, 0}));

    const Vector x = random.vector(n);
    Vector b = times(a, x);
    factor.solve(b);
    EXPECT_LT(distance(b, x), 1e-11);
    ASSERT_TRUE(factor.negative_curvature(b));
    EXPECT_LT(dot(b, times(a, b)), 0);
  }
}

TEST_P(Indefinite, FindsTheRankAndSolvesConsistentSingularSystems) {
  Random random(4);
  const DenseMatrix a = random.with_eigenvalues({2, -1, 0, 0, 0.5, 0, -3, 1, 0, 0});
  IndefiniteFactor factor;
  factor.factor(a, GetParam());
  EXPECT_EQ(factor.inertia(), (Inertia{3, 2, 5}));
  const Vector b = times(a, random.vector(10));
  Vector x = b;
  factor.solve(x);
  EXPECT_LT(distance(times(a, x), b), 1e-13);
}

INSTANTIATE_TEST_SUITE_P(Pivotings, Indefinite, testing::Values(Pivoting::complete, Pivoting::rook));

// The textbook's loop, which searches and updates everything for each pivot. Gives the order of the rows.
Indices order_of_plain_elimination(DenseMatrix a) {
  const Index n = a.rows();
  Indices order(n);
  std::iota(order.begin(), order.end(), 0);
  const auto exchange = [&](Index i, Index j) { swap_symmetrically(a, i, j), std::swap(order[i], order[j]); };
  for (Index k = 0, size = 0; k < n; k += size) {
    Index diagonal = k;
    std::array<Index, 2> other{k, k};
    double largest = 0;
    for (Index j = k; j < n; ++j) {
      if (std::abs(a(j, j)) > std::abs(a(diagonal, diagonal))) diagonal = j;
      for (Index i = j + 1; i < n; ++i) {
        if (std::abs(a(i, j)) > largest) largest = std::abs(a(i, j)), other = {j, i};
      }
    }
    if (largest == 0 && a(diagonal, diagonal) == 0) break;
    size = std::abs(a(diagonal, diagonal)) >= (1 + std::sqrt(17.0)) / 8 * largest ? 1 : 2;
    size == 1 ? exchange(k, diagonal) : (exchange(k, other[0]), exchange(k + 1, other[1]));
    const Index l = k + size - 1;
    const double determinant = a(k, k) * a(l, l) - square(a(l, k));
    for (Index j = k + size; j < n; ++j) {
      const double first =
          size == 1 ? a(j, k) / a(k, k) : (a(l, l) * a(j, k) - a(l, k) * a(j, l)) / determinant;
      const double second = size == 1 ? 0 : (a(k, k) * a(j, l) - a(l, k) * a(j, k)) / determinant;
      for (Index i = j; i < n; ++i) a(i, j) -= first * a(i, k) + second * a(i, l);
    }
  }
  return order;
}

// Over several bands and panels: indefinite, with a strong diagonal, with none, and with exact ties and
// zeros.
TEST(BunchParlett, PutsOffUpdatesAndYetTakesTheTextbooksPivots) {
  Random random(5);
  for (const Index n : {33, 64, 150}) {
    for (const int kind : {0, 1, 2, 3}) {
      DenseMatrix a(n, n);
      for (Index j = 0; j < n; ++j) {
        if (kind < 3) copy(random.vector(n), a.column(j));
        if (kind == 3 && j % 3 != 0 && j < n - 1 - j) a(n - 1 - j, j) = 1;
        if (kind > 0) a(j, j) = kind == 1 ? 30 + a(j, j) : 0;
      }
      mirror_lower(a);
      IndefiniteFactor factor;
      factor.factor(a, Pivoting::complete);
      EXPECT_EQ(factor.order(), order_of_plain_elimination(a)) << n << ", " << kind;
      Vector diagonal(n);
      for (Index k = 0; k < n; ++k) diagonal[k] = factor.lower()(k, k);
      EXPECT_LT(reconstruction_error(a, factor.order(), factor.lower(), diagonal, factor.subdiagonal()),
                1e-12);
    }
  }
}

TEST(BunchParlett, TakesTheLargestEntryOfTheWholeMatrixFirst) {
  // Partial and rook pivoting both accept the leading entry, which dominates its own column.
  DenseMatrix a(4, 4);
  a.set_identity();
  a(3, 2) = a(2, 3) = 100;
  IndefiniteFactor factor;
  factor.factor(a, Pivoting::complete);
  EXPECT_EQ(factor.subdiagonal()[0], 100);
  EXPECT_EQ(factor.order()[0] + factor.order()[1], 5);
}

}  // namespace
}  // namespace cordon::test
