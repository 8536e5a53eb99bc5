#include "linalg/factors/cholesky.hpp"

namespace cordon {

void Cholesky::analyse() {
  if (analysed_ == matrix_->sparse().shared_pattern()) return;
  sparse_ = std::make_unique<SparseCholesky>(matrix_->sparse().pattern());
  analysed_ = matrix_->sparse().shared_pattern();
}

bool Cholesky::factor(double shift) {
  return matrix_->is_dense() ? dense_.factor(matrix_->dense(), shift)
                             : sparse_->factor(matrix_->values(), shift);
}

void Cholesky::solve(Span b) const { matrix_->is_dense() ? dense_.solve(b) : sparse_->solve(b); }

SpectrumBounds Cholesky::spectrum_bounds() {
  set_size(work_, size());
  return matrix_->spectrum_bounds(work_);
}

// In flops at the speed of a solve or a product. Level-3 BLAS is about ten times as fast as those, and
// gathering the entries of the factor costs about as much as two solves.
double Cholesky::factorization_work() const {
  constexpr double kLevel3Gain = 10;
  const auto n = static_cast<double>(size());
  if (matrix_->is_dense()) return n * n * (n / 3 / kLevel3Gain + 4);
  return sparse_->flops() / kLevel3Gain + 8 * sparse_->factor_entries();
}

double Cholesky::solves_per_factorization() const {
  const double entries =
      matrix_->is_dense() ? square(static_cast<double>(size())) / 2 : sparse_->factor_entries();
  return factorization_work() / (4 * entries + 1);
}

double Cholesky::products_per_factorization() const {
  const auto stored = static_cast<double>(matrix_->values().size());
  return factorization_work() / ((matrix_->is_dense() ? 2 : 4) * stored + 1);
}

bool is_positive_semidefinite(const SymmetricMatrix& matrix) {
  constexpr double kToleratedShare = 1e-8;
  const double shift = kToleratedShare * max_norm(matrix.values());
  Vector work(matrix.size());
  const SpectrumBounds bounds = matrix.spectrum_bounds(work);
  if (bounds.lowest >= -shift || bounds.least_diagonal < -shift) return bounds.lowest >= -shift;
  Cholesky cholesky;
  cholesky.attach(matrix);
  return cholesky.factor(shift);
}

}  // namespace cordon
