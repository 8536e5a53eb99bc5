#pragma once

#include <optional>

#include "linalg/factors/qr.hpp"
#include "linalg/normal_matrix.hpp"
#include "problem/derivatives/first_derivatives.hpp"

namespace cordon {

// D (J' diag(weights) J + extra) D, for the residuals' Jacobian at an iterate and D = diag(scales).
// Products go through J, which keeps them as accurate as J is. The matrix is formed only on request.
class GaussNewtonHessian final : public SymmetricOperator {
 public:
  struct Terms {
    View weights;  // empty for ones
    const SymmetricOperator* extra = nullptr;
    View scales;
    View column_norms;  // of J
  };

  GaussNewtonHessian(FirstDerivatives& first, const Iterate& iterate);

  // From now on there is a matrix too. `extra_pattern` has the pattern of any extra term, or is null.
  void start_forming(const SymmetricMatrix* extra_pattern);
  // Products with J since construction.
  Index products() const { return products_; }

  // Call whenever the Jacobian or a term has changed.
  void assign(const Terms& terms);

  Index size() const override { return std::ssize(iterate_.point.x); }
  void apply(View v, Span out) const override;
  double curvature_along(View v, Span work) const override;
  const SymmetricMatrix* entries() const override;

  const Derivatives& derivatives() const { return iterate_.derivatives; }
  View residuals() const { return iterate_.point.residuals; }
  const Terms& terms() const { return terms_; }
  bool is_formed() const { return normal_.has_value(); }
  // Whether it is the square of a matrix, and so semidefinite.
  bool is_square() const { return is_square_; }
  bool has_dense_rows() const { return normal_ && normal_->dense_rows().cols() > 0; }
  const NormalMatrix& normal() const;
  // R with R'R equal to this matrix, which must be a square.
  const DenseMatrix& triangle() const;

 private:
  void multiply_by_jacobian(View v) const;

  FirstDerivatives& first_;
  const Iterate& iterate_;
  Terms terms_;
  bool is_square_ = true;
  mutable std::optional<NormalMatrix> normal_;
  mutable RowReduction reduction_;
  mutable Index products_ = 0;
  mutable bool has_normal_ = false;
  mutable bool has_triangle_ = false;
  mutable Vector unscaled_;
  mutable Vector image_;
  mutable Vector extra_product_;
};

}  // namespace cordon
