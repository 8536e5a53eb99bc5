#include "linalg/factors/pseudo_inverse.hpp"

#include "linalg/lapack.hpp"

namespace cordon {
namespace {

constexpr double kNegligibleShare = 1e-13;
// Room for LAPACK's blocked reductions, for each row and column.
constexpr Index kWorkPerOrder = 64;

void transpose_square(DenseMatrix& a) {
  for (Index j = 0; j < a.cols(); ++j) {
    for (Index i = 0; i < j; ++i) std::swap(a(i, j), a(j, i));
  }
}

}  // namespace

void PseudoInverse::factor(const DenseMatrix& a) {
  const Index m = a.rows();
  const Index n = a.cols();
  copy_ = a;
  values_.resize(std::min(m, n));
  left_.resize(m, std::min(m, n));
  right_.resize(n, n);
  right_.set_identity();
  work_.resize(kWorkPerOrder * (m + n));
  // LAPACK prints a complaint about an entry that is not finite.
  if (!all_finite(a.values())) throw std::runtime_error("a matrix overflowed before its decomposition");
  if (!values_.empty() &&
      LAPACKE_dgesvd_work(LAPACK_COL_MAJOR, 'S', 'A', blas_size(m), blas_size(n), copy_.data(),
                          blas_stride(m), values_.data(), left_.data(), blas_stride(m), right_.data(),
                          blas_stride(n), work_.data(), blas_size(std::ssize(work_))) != 0) {
    throw std::runtime_error("a singular value decomposition did not converge");
  }
  transpose_square(right_);
  while (!values_.empty() && values_.back() <= kNegligibleShare * values_.front()) values_.pop_back();
  null_space_.resize(n, n - rank());
  copy(right_.values().subspan(n * rank()), null_space_.values());
}

void PseudoInverse::apply(const DenseMatrix& from, const DenseMatrix& to, View in, Span out) const {
  const Span coordinates = Span(work_).first(rank());
  multiply_transposed(from, in, coordinates);
  for (Index k = 0; k < rank(); ++k) coordinates[k] /= values_[k];
  multiply(to, coordinates, out);
}

}  // namespace cordon
