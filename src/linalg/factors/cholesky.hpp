#pragma once

#include <memory>

#include "linalg/factors/dense_cholesky.hpp"
#include "linalg/factors/sparse_cholesky.hpp"
#include "linalg/matrix.hpp"

namespace cordon {

// Cholesky factorizations of the shifts of a dense or sparse matrix.
class Cholesky final : public ShiftedSystem {
 public:
  // The matrix must outlive its use here. A sparse pattern is analysed only when it is new.
  void attach(const SymmetricMatrix& matrix) {
    matrix_ = &matrix;
    if (!matrix.is_dense()) analyse();
  }

  Index size() const override { return matrix_->size(); }
  void apply(View v, Span out) const override { matrix_->apply(v, out); }
  bool factor(double shift) override;
  void solve(Span b) const override;
  SpectrumBounds spectrum_bounds() override;
  double solves_per_factorization() const override;
  // The number of products with the matrix that take as long as one factorization.
  double products_per_factorization() const;
  const DenseCholesky& dense_factor() const { return dense_; }  // of a dense matrix

 private:
  void analyse();
  double factorization_work() const;

  const SymmetricMatrix* matrix_ = nullptr;
  DenseCholesky dense_;
  std::unique_ptr<SparseCholesky> sparse_;
  std::shared_ptr<const SparsePattern> analysed_;
  Vector work_;
};

// To within a share of its largest entry that covers the rounding of a singular matrix.
bool is_positive_semidefinite(const SymmetricMatrix& matrix);

}  // namespace cordon
