#include "linalg/factors/symmetric_eigen.hpp"

#include "linalg/lapack.hpp"

namespace cordon {

void SymmetricEigen::reserve(Index n) {
  constexpr Index kBlockSize = 32;
  values_.resize(n);
  vectors_.resize(n, n);
  work_.resize((kBlockSize + 2) * n + 1);
}

bool SymmetricEigen::decompose(const DenseMatrix& a) {
  const Index n = a.rows();
  reserve(n);
  copy(a.values(), vectors_.values());
  for (Index j = 0; j < n; ++j) {
    if (!all_finite(a.column(j).subspan(j))) return false;
  }
  return LAPACKE_dsyev_work(LAPACK_COL_MAJOR, 'V', 'L', blas_size(n), vectors_.data(), blas_stride(n),
                            values_.data(), work_.data(), blas_size(std::ssize(work_))) == 0;
}

bool SymmetricEigen::decompose_tridiagonal(View diagonal, View subdiagonal) {
  const Index n = std::ssize(diagonal);
  reserve(n);
  copy(diagonal, values_);
  copy(subdiagonal, work_);
  return all_finite(diagonal) && all_finite(subdiagonal) &&
         LAPACKE_dstev_work(LAPACK_COL_MAJOR, 'V', blas_size(n), values_.data(), work_.data(),
                            vectors_.data(), blas_stride(n), work_.data() + n) == 0;
}

}  // namespace cordon
