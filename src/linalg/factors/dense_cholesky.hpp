#pragma once

#include "linalg/dense_matrix.hpp"

namespace cordon {

// A + shift * I = L L'.
class DenseCholesky {
 public:
  // Reads the lower triangle. False when the shifted matrix is not positive definite.
  bool factor(const DenseMatrix& a, double shift = 0);
  // Overwrites b with the solution.
  void solve(Span b) const;
  // L, in the lower triangle.
  const DenseMatrix& lower() const { return lower_; }

 private:
  DenseMatrix lower_;
};

}  // namespace cordon
