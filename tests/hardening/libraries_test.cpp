// What linalg assumes of LAPACK and CHOLMOD. Given a size or a workspace that they refuse, they print a
// complaint.
#include <gtest/gtest.h>

#include "hardening/planted/planted_problem.hpp"
#include "linalg/factors/dense_cholesky.hpp"
#include "linalg/factors/indefinite_factor.hpp"
#include "linalg/factors/inverse.hpp"
#include "linalg/factors/lu.hpp"
#include "linalg/factors/pseudo_inverse.hpp"
#include "linalg/factors/qr.hpp"
#include "linalg/factors/sparse_cholesky.hpp"
#include "linalg/factors/symmetric_eigen.hpp"

namespace cordon::test {
namespace {

// Empty, and on both sides of the inline kernels and of LAPACK's blocks.
constexpr std::array<Index, 6> kOrders{0, 1, 2, 33, 70, 140};

class Libraries : public testing::Test {
  void SetUp() override { testing::internal::CaptureStdout(); }
  void TearDown() override { EXPECT_EQ(testing::internal::GetCapturedStdout(), ""); }
};

// Symmetric and diagonally dominant, with every row summing to 2 n, so that it maps ones to 2 n.
DenseMatrix dominant(Index n) {
  DenseMatrix a(n, n);
  fill(a.values(), 1);
  for (Index j = 0; j < n; ++j) a(j, j) += static_cast<double>(n);
  return a;
}

template <class Factor>
void expect_solves_for_ones(Factor& factor, Index n) {
  Vector b(n, 2 * static_cast<double>(n));
  factor.solve(b);
  for (const double entry : b) EXPECT_NEAR(entry, 1, 1e-12) << n;
}

TEST_F(Libraries, FactorSquareMatricesOfEveryOrder) {
  for (const Index n : kOrders) {
    DenseMatrix a = dominant(n);
    DenseCholesky cholesky;
    EXPECT_TRUE(cholesky.factor(a, 0));
    expect_solves_for_ones(cholesky, n);
    Lu lu;
    EXPECT_TRUE(lu.factor(a));
    expect_solves_for_ones(lu, n);
    IndefiniteFactor rook;
    rook.factor(a, Pivoting::rook);
    expect_solves_for_ones(rook, n);
    SymmetricEigen eigen;
    EXPECT_TRUE(eigen.decompose(a));
    EXPECT_NEAR(max_norm(eigen.values()), 2 * n, 1e-10);
    EXPECT_TRUE(Inverter(n).invert(a, n));
  }
}

TEST_F(Libraries, FindTheRankOfWideAndTallMatrices) {
  for (const Index m : kOrders) {
    for (const Index n : kOrders) {
      DenseMatrix a(m, n);
      fill_scrambled(a.values());
      PseudoInverse inverse;
      inverse.factor(a);
      EXPECT_EQ(inverse.rank(), std::min(m, n));
      EXPECT_EQ(RightSingular(a).rank(1e-12), std::min(m, n));
      if (m < n) continue;
      PivotedQr qr;
      qr.factor(a);
      EXPECT_EQ(qr.rank(1e-12), n);
    }
  }
}

TEST_F(Libraries, NeverPassAMatrixWithANaN) {
  for (const Index n : std::span(kOrders).subspan(1)) {
    DenseMatrix a = dominant(n);
    a(n / 2, 0) = kNaN;
    EXPECT_FALSE(DenseCholesky().factor(a, 0));
    EXPECT_FALSE(SymmetricEigen().decompose(a));
    EXPECT_THROW(PseudoInverse().factor(a), std::runtime_error);
    EXPECT_THROW(RightSingular{a}, std::runtime_error);
    EXPECT_FALSE(Inverter(n).invert(a, n));
  }
}

//  A failure must leave the factor fit for another try.
TEST_F(Libraries, FactorSparseMatricesOfEveryOrderAfterAnyFailure) {
  for (const Index n : kOrders) {
    const DenseMatrix a = dominant(n);
    Coordinates entries;
    Vector values;
    for (Index j = 0; j < n; ++j) {
      for (Index i = j; i < n; ++i) entries.add(i, j), values.push_back(a(i, j));
    }
    Indices slots;
    SparseCholesky cholesky(compress(n, n, entries, slots));

    for (const double spoiler : {kNaN, -1e6}) {
      Vector spoiled = values;
      if (n > 0) spoiled[n / 2] = spoiler;
      EXPECT_EQ(cholesky.factor(spoiled), n == 0) << n;
    }
    EXPECT_TRUE(cholesky.factor(values));
    expect_solves_for_ones(cholesky, n);
  }
}

}  // namespace
}  // namespace cordon::test
