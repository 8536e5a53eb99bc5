#include "linalg/factors/inverse.hpp"

#include "linalg/lapack.hpp"

namespace cordon {
namespace {

constexpr Index kInversionBlock = 64;  // columns of workspace, which let LAPACK use level-3 BLAS

}  // namespace

Inverter::Inverter(Index largest) : exchanges_(largest), work_(largest * kInversionBlock) {}

bool Inverter::invert(DenseMatrix& a, Index order) {
  if (order == 0) return true;  // LAPACK writes to its workspace even then
  const int n = blas_size(order);
  const int stride = blas_stride(a.rows());
  if (LAPACKE_dgetrf_work(LAPACK_COL_MAJOR, n, n, a.data(), stride, exchanges_.data()) != 0) return false;
  LAPACKE_dgetri_work(LAPACK_COL_MAJOR, n, a.data(), stride, exchanges_.data(), work_.data(),
                      blas_size(std::ssize(work_)));
  for (Index j = 0; j < order; ++j) {
    if (!all_finite(a.column(j).first(order))) return false;
  }
  return true;
}

}  // namespace cordon
