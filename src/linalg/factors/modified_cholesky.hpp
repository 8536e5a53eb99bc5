#pragma once

#include "linalg/dense_matrix.hpp"

namespace cordon {

// P'(A + E)P = L D L', with E diagonal, nonnegative, and zero when A is safely positive definite.
// Gill and Murray (1974), as Algorithm 3.3.2 of Sun and Yuan (2006).
class ModifiedCholesky {
 public:
  // Reads the lower triangle.
  void factor(const DenseMatrix& a);
  // Overwrites b with the solution for A + E.
  void solve(Span b) const;
  // Writes d with d'Ad < 0, if the factors show one (their Algorithm 3.5.2).
  bool negative_curvature(Span direction) const;

  const Indices& order() const { return order_; }      // row k of the factors is row order()[k] of A
  const DenseMatrix& lower() const { return lower_; }  // L, below the diagonal
  View pivots() const { return pivots_; }              // D
  View added() const { return added_; }                // E, in the order of A

 private:
  void finish_solve(Span out) const;

  DenseMatrix lower_;
  Vector pivots_;
  Vector added_;
  Indices order_;
  mutable Vector work_;
};

}  // namespace cordon
