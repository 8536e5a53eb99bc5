#pragma once

#include "linalg/dense_matrix.hpp"

namespace cordon {

// A = V diag(values) V', with the values ascending. Meant for small matrices.
class SymmetricEigen {
 public:
  // Makes room for matrices up to this order.
  void reserve(Index n);
  // Reads the lower triangle. Both return false if the iteration fails, as it may on entries that are not
  // finite.
  bool decompose(const DenseMatrix& a);
  bool decompose_tridiagonal(View diagonal, View subdiagonal);

  View values() const { return values_; }
  const DenseMatrix& vectors() const { return vectors_; }

 private:
  Vector values_;
  DenseMatrix vectors_;
  Vector work_;
};

}  // namespace cordon
