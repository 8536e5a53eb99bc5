#include "linalg/factors/lu.hpp"

#include "linalg/lapack.hpp"

namespace cordon {

bool Lu::factor(const DenseMatrix& a) {
  const int n = blas_size(a.rows());
  factors_ = a;
  exchanges_.resize(n);
  return LAPACKE_dgetrf_work(LAPACK_COL_MAJOR, n, n, factors_.data(), blas_stride(n), exchanges_.data()) == 0;
}

void Lu::solve(Span b, Transpose op) const {
  const int n = blas_size(factors_.rows());
  LAPACKE_dgetrs_work(LAPACK_COL_MAJOR, op == Transpose::yes ? 'T' : 'N', n, 1, factors_.data(),
                      blas_stride(n), exchanges_.data(), b.data(), blas_stride(n));
}

}  // namespace cordon
