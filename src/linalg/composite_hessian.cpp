#include "linalg/composite_hessian.hpp"

namespace cordon {

void CompositeHessian::apply(View v, Span out) const {
  matrix != nullptr ? matrix->apply(v, out) : fill(out, 0);
  add_scaled(out, shift, v);
  for (const auto& [rows, weights] : terms) {
    row_values_.resize(weights.size());
    product_.resize(n_);
    rows->apply(v, row_values_);
    for (std::size_t i = 0; i < weights.size(); ++i) row_values_[i] *= weights[i];
    rows->apply_transposed(row_values_, product_);
    add_scaled(out, 1, product_);
  }
}

}  // namespace cordon
