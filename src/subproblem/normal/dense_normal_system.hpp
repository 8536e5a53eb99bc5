#pragma once

#include "linalg/factors/cholesky.hpp"
#include "subproblem/normal/normal_system.hpp"

namespace cordon {

// For a small dense matrix, of which only the free variables are kept. Cholesky factors serve where they are
// accurate enough. Other shifts are solved from the pivoted triangle of J, which squares no condition number.
class DenseNormalSystem final : public NormalSystem {
 public:
  explicit DenseNormalSystem(const GaussNewtonHessian& hessian) : hessian_(hessian) {}

  bool suits_hessian() const;

  void restrict_to(View free) override;
  void gather(View whole, Span part) const override;
  void scatter(View part, Span whole) const override;

  Index size() const override { return matrix_->size(); }
  void apply(View v, Span out) const override;
  bool factor(double shift) override;
  void solve(Span b) const override;
  SpectrumBounds spectrum_bounds() override;
  double solves_per_factorization() const override { return cholesky_.solves_per_factorization(); }

 private:
  bool is_whole() const { return matrix_ != &face_matrix_; }
  double largest_diagonal() const;
  bool is_cholesky_accurate() const;
  void pivot_triangle();

  const GaussNewtonHessian& hessian_;
  const SymmetricMatrix* matrix_ = nullptr;
  Indices free_;
  SymmetricMatrix face_matrix_;
  Cholesky cholesky_;

  bool has_triangle_ = false;
  bool uses_triangle_ = false;      // for the last shift
  double least_safe_shift_ = 0;     // for Cholesky factors, once a smaller one has proved too small
  double shift_of_null_space_ = 0;  // lifts the rounding error out of it
  DenseMatrix face_columns_;
  PivotedQr pivoted_;
  RowReduction shifted_;
  mutable Vector work_;
  mutable Vector product_;
};

}  // namespace cordon
