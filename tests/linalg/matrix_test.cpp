#include "linalg/matrix.hpp"

#include <gtest/gtest.h>

#include "support/random_matrices.hpp"

namespace cordon::test {
namespace {

TEST(Norm, NeitherOverflowsNorUnderflows) {
  EXPECT_DOUBLE_EQ(norm(Vector{3e200, -4e200}), 5e200);
  EXPECT_DOUBLE_EQ(norm(Vector{3e-200, -4e-200}), 5e-200);
  EXPECT_EQ(norm(Vector(50)), 0);
  EXPECT_TRUE(std::isnan(norm(Vector{0, kNaN})));
}

TEST(Dot, SumsEveryEntryAtEveryLength) {
  for (Index n = 0; n < 80; ++n) {
    Vector counting(n);
    for (Index i = 0; i < n; ++i) counting[i] = static_cast<double>(i + 1);
    EXPECT_EQ(dot(counting, Vector(n, 2)), n * (n + 1));
  }
}

TEST(SparseMatrix, MergesRepeatedEntriesGivenInAnyOrder) {
  Random random(5);
  DenseMatrix expected(9, 6);
  Coordinates entries;
  const Vector values = random.vector(70);
  for (const double value : values) {
    entries.add(random.integer(0, 8), random.integer(0, 5));
    expected(entries.rows.back(), entries.cols.back()) += value;
  }
  Indices slots;
  Matrix matrix(SparseMatrix(compress(9, 6, entries, slots)));
  for (Index k = 0; k < entries.size(); ++k) matrix.values()[slots[k]] += values[k];

  const Vector v = random.vector(6);
  const Vector w = random.vector(9);
  Vector forward(9);
  Vector backward(6);
  matrix.apply(v, forward);
  matrix.apply_transposed(w, backward);
  EXPECT_LT(distance(forward, times(expected, v)), 1e-14);
  EXPECT_NEAR(dot(backward, v), dot(w, forward), 1e-13);
}

TEST(SymmetricMatrix, DenseAndSparseProductsAgreeWithTheFullMatrix) {
  Random random(6);
  for (const Index n : {1, 5, 50}) {
    const DenseMatrix a = random.scattered(n, 0.3, 0);
    const Vector v = random.vector(n);
    for (const SymmetricMatrix& matrix : {SymmetricMatrix(a), sparse_copy(a)}) {
      Vector product(n);
      matrix.apply(v, product);
      EXPECT_LT(distance(product, times(a, v)), 1e-14);
    }
  }
}

}  // namespace
}  // namespace cordon::test
