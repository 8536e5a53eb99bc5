// Small matrices have kernels of their own, with a path for each remainder of four rows. Every path, and both
// sides of each change to BLAS, must agree with plain loops.
#include <gtest/gtest.h>

#include "linalg/factors/dense_cholesky.hpp"
#include "linalg/factors/qr.hpp"
#include "support/random_matrices.hpp"

namespace cordon::test {
namespace {

constexpr std::array<Index, 17> kOrders{1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 16, 19, 37, 66, 101, 130};

DenseMatrix transposed(const DenseMatrix& a) {
  DenseMatrix out(a.cols(), a.rows());
  for (Index j = 0; j < a.cols(); ++j) {
    for (Index i = 0; i < a.rows(); ++i) out(j, i) = a(i, j);
  }
  return out;
}

DenseMatrix with_upper_triangle(DenseMatrix a, double value) {
  for (Index j = 1; j < a.cols(); ++j) fill(a.column(j).first(j), value);
  return a;
}

TEST(Kernels, VectorsNeedNoAlignment) {
  Random random(1);
  for (const Index n : kOrders) {
    const Vector x = random.vector(n + 1);
    const Vector y = random.vector(n + 1);
    Vector out(n + 2, 7);
    const Span inner = Span(out).subspan(1, n);
    combine(inner, 2, View(x).subspan(1), -3, y);
    multiply_entries(inner, inner, x);
    add_scaled(inner, 0.5, View(y).subspan(1));
    Vector expected(n + 2, 7);
    for (Index i = 0; i < n; ++i) expected[i + 1] = (2 * x[i + 1] - 3 * y[i]) * x[i] + 0.5 * y[i + 1];
    EXPECT_LT(distance(out, expected), 1e-14) << n;
    EXPECT_EQ(max_norm(inner), distance(inner, Vector(n))) << n;
  }
}

TEST(Kernels, ProductsAgreeWithPlainLoops) {
  Random random(2);
  for (const Index rows : kOrders) {
    for (const Index cols : {1, 3, 6, 13, 90}) {
      const DenseMatrix a = random.matrix(rows, cols);
      const Vector v = random.vector(cols);
      Vector forward(rows);
      Vector backward(cols);
      multiply(a, v, forward);
      multiply_transposed(a, forward, backward);
      EXPECT_LT(distance(forward, times(a, v)), 1e-13);
      EXPECT_LT(distance(backward, times(transposed(a), forward)), 1e-12);

      DenseMatrix gram;
      Vector through_gram(cols);
      assign_gram(gram, a);
      multiply_symmetric(with_upper_triangle(gram, kNaN), v, through_gram);
      EXPECT_LT(distance(through_gram, backward), 1e-11) << rows << " by " << cols;
    }
  }
}

TEST(Kernels, CholeskyReadsOneTriangleAndTellsDefiniteFromIndefinite) {
  Random random(3);
  DenseCholesky cholesky;
  for (const Index n : kOrders) {
    Vector eigenvalues = random.vector(n, 1, 5);
    eigenvalues[0] = -1;
    const DenseMatrix a = random.with_eigenvalues(eigenvalues);
    EXPECT_FALSE(cholesky.factor(with_upper_triangle(a, kNaN), 0.99)) << n;
    ASSERT_TRUE(cholesky.factor(with_upper_triangle(a, kNaN), 1.5)) << n;
    const Vector x = random.vector(n);
    Vector b = times(a, x);
    add_scaled(b, 1.5, x);
    cholesky.solve(b);
    EXPECT_LT(distance(b, x), 1e-13) << n;
  }
}

TEST(Kernels, TheTriangleOfShiftedRowsSolvesTheNormalEquations) {
  Random random(4);
  for (const Index n : kOrders) {
    const DenseMatrix a = random.matrix(n + 260, n);
    RowReduction reduction;
    reduction.start(n);
    reduction.add_rows(Matrix(a), {}, {});
    reduction.add_diagonal(3);
    const Vector x = random.vector(n);
    Vector b = times(transposed(a), times(a, x));
    add_scaled(b, 9, x);
    reduction.solve_normal(b);
    EXPECT_LT(distance(b, x), 1e-12) << n;
  }
}

TEST(Kernels, PivotingRevealsARepeatedColumn) {
  Random random(5);
  for (const Index n : std::span(kOrders).subspan(1)) {
    DenseMatrix a = random.matrix(n + 2, n);
    assign_scaled(a.column(0), 0.5, a.column(1));
    PivotedQr qr;
    qr.factor(a);
    EXPECT_EQ(qr.rank(1e-12), n - 1);
    EXPECT_EQ(qr.column_at(n - 1), 0);
    for (Index k = 0; k < n; ++k)
      EXPECT_NEAR(norm(qr.upper().column(k)), norm(a.column(qr.column_at(k))), 1e-13);
  }
}

}  // namespace
}  // namespace cordon::test
