#pragma once

#include "linalg/matrix.hpp"

namespace cordon {

// R' diag(weights) R, with weights of either sign: a Gauss-Newton model, or a limited-memory correction.
struct WeightedRows {
  const Matrix* rows;
  View weights;
};

// matrix + shift * I + some weighted rows. It owns none of them, and the sum is never formed, since one dense
// row would fill it.
class CompositeHessian final : public SymmetricOperator {
 public:
  explicit CompositeHessian(Index n) : n_(n) {}

  Index size() const override { return n_; }
  void apply(View v, Span out) const override;
  Index order_of_matrix() const { return matrix != nullptr ? matrix->size() : 0; }

  const SymmetricMatrix* matrix = nullptr;  // may cover only the first variables
  double shift = 0;
  List<WeightedRows> terms;

 private:
  Index n_;
  mutable Vector row_values_;
  mutable Vector product_;
};

}  // namespace cordon
