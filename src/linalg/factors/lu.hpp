#pragma once

#include "linalg/dense_matrix.hpp"

namespace cordon {

// P A = L U, with partial pivoting.
class Lu {
 public:
  // False when a pivot is exactly zero.
  bool factor(const DenseMatrix& a);
  // Overwrites b with the solution, for A or its transpose.
  void solve(Span b, Transpose op = Transpose::no) const;

 private:
  DenseMatrix factors_;
  List<int> exchanges_;
};

}  // namespace cordon
