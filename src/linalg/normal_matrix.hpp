#pragma once

#include "linalg/matrix.hpp"

namespace cordon {

// About how many products with a sparse J cost as much as forming J'J, dense rows apart.
double products_to_form(const SparsePattern& jacobian);

// J' diag(weights) J + extra, as a matrix plus U U' for the dense rows of a sparse J, which would fill it.
class NormalMatrix {
 public:
  // Plans for Jacobians, and extra terms, with these patterns. `extra` may be null.
  NormalMatrix(const Matrix& jacobian, const SymmetricMatrix* extra);

  // Empty weights are ones. Those of dense rows must not be negative.
  void assign(const Matrix& jacobian, View weights);
  void add(const SymmetricMatrix& extra);
  // Multiplies by diag(scales) on both sides.
  void rescale(View scales);

  const SymmetricMatrix& matrix() const { return matrix_; }
  bool is_dense_row(Index i) const { return dense_rows_.cols() > 0 && dense_place_[i] >= 0; }
  const DenseMatrix& dense_rows() const { return dense_rows_; }  // U

 private:
  void plan_sparse(const SparsePattern& pattern, const SymmetricMatrix* extra);
  void assign_dense(const DenseMatrix& jacobian, View weights);
  void assign_sparse(const SparseMatrix& jacobian, View weights);

  SymmetricMatrix matrix_;
  DenseMatrix dense_rows_;

  SparsePattern by_rows_;
  Indices origins_;      // in J, of the entries of by_rows_
  Indices places_;       // in by_rows_, of the entries of J
  Indices dense_place_;  // of each row in U, or -1
  Indices extra_slots_;
  Vector row_values_;
  Vector column_;
  DenseMatrix block_;
};

}  // namespace cordon
