#include "linalg/dense_cholesky.hpp"

#include "linalg/lapack.hpp"

namespace cordon {
namespace {

constexpr Index kLargestInlineCholesky = 20;

bool factor_inline(DenseMatrix& a) {
  const Index n = a.rows();
  for (Index j = 0; j < n; ++j) {
    if (!(a(j, j) > 0)) return false;
    const double pivot = std::sqrt(a(j, j));
    const double inverse = 1 / pivot;
    a(j, j) = pivot;
    for (Index i = j + 1; i < n; ++i) a(i, j) *= inverse;
    for (Index k = j + 1; k < n; ++k) {
      const double factor = a(k, j);
      for (Index i = k; i < n; ++i) a(i, k) -= factor * a(i, j);
    }
  }
  return true;
}

}  // namespace

bool DenseCholesky::factor(const DenseMatrix& a, double shift) {
  const Index n = a.rows();
  lower_.resize(n, n);
  for (Index j = 0; j < n; ++j) {
    copy(a.column(j).subspan(j), lower_.column(j).subspan(j));
    lower_(j, j) += shift;
  }
  if (n <= kLargestInlineCholesky) return factor_inline(lower_);
  // OpenBLAS lets a NaN pivot pass; it then reaches the last one.
  return LAPACKE_dpotrf_work(LAPACK_COL_MAJOR, 'L', blas_size(n), lower_.data(), blas_stride(n)) == 0 &&
         lower_(n - 1, n - 1) > 0;
}

void DenseCholesky::solve(Span b) const {
  solve_lower(lower_, Diagonal::stored, b);
  solve_lower_transposed(lower_, Diagonal::stored, b);
}

}  // namespace cordon
