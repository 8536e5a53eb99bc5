#include "linalg/tridiagonal.hpp"

#include "linalg/lapack.hpp"

namespace cordon {

void Tridiagonal::clear(Index capacity) {
  for (Vector* entries : {&diagonal_, &subdiagonal_, &pivots_, &multipliers_}) {
    entries->clear();
    entries->reserve(capacity);
  }
}

void Tridiagonal::append(double coupling, double diagonal) {
  if (!diagonal_.empty()) subdiagonal_.push_back(coupling);
  diagonal_.push_back(diagonal);
}

void Tridiagonal::apply(View v, Span out) const {
  for (Index k = 0; k < size(); ++k) out[k] = diagonal_[k] * v[k];
  for (Index k = 0; k + 1 < size(); ++k) {
    out[k] += subdiagonal_[k] * v[k + 1];
    out[k + 1] += subdiagonal_[k] * v[k];
  }
}

bool Tridiagonal::factor(double shift) {
  pivots_.resize(size());
  multipliers_.resize(size());
  for (Index k = 0; k < size(); ++k) pivots_[k] = diagonal_[k] + shift;
  copy(subdiagonal_, multipliers_);
  return LAPACKE_dpttrf_work(blas_size(size()), pivots_.data(), multipliers_.data()) == 0;
}

void Tridiagonal::solve(Span b) const {
  LAPACKE_dpttrs_work(LAPACK_COL_MAJOR, blas_size(size()), 1, pivots_.data(), multipliers_.data(), b.data(),
                      blas_stride(size()));
}

SpectrumBounds Tridiagonal::spectrum_bounds() {
  SpectrumBounds bounds;
  for (Index k = 0; k < size(); ++k) {
    bounds.include_disc(diagonal_[k], (k > 0 ? std::abs(subdiagonal_[k - 1]) : 0) +
                                          (k + 1 < size() ? std::abs(subdiagonal_[k]) : 0));
  }
  return bounds;
}

}  // namespace cordon
