// The triangles of QR factorizations. Least squares needs no Q: R'R = A'A, to the accuracy of A itself.
#pragma once

#include "linalg/matrix.hpp"

namespace cordon {

// The triangle of a matrix that arrives a block of rows at a time, so that a tall one is never copied whole.
class RowReduction {
 public:
  void start(Index cols);
  void start(const DenseMatrix& upper);
  // The rows of diag(sqrt(weights)) A diag(scales). Either view may be empty.
  void add_rows(const Matrix& a, View weights, View scales);
  // The rows of value * I.
  void add_diagonal(double value);

  const DenseMatrix& upper() const { return upper_; }  // with zeros below the diagonal
  // Overwrites b with the solution of R'R x = b.
  void solve_normal(Span b) const;

 private:
  void absorb_block(Index triangular_rows);

  DenseMatrix upper_;
  DenseMatrix block_;
  Vector work_;
};

// A P = Q R, with the columns in the order that makes R's diagonal fall.
class PivotedQr {
 public:
  // Needs at least as many rows as columns.
  void factor(const DenseMatrix& a);

  const DenseMatrix& upper() const { return upper_; }
  Index column_at(Index k) const { return order_[k] - 1; }
  // The number of diagonal entries above `tolerance` times the first.
  Index rank(double tolerance) const;

 private:
  DenseMatrix factors_;
  DenseMatrix upper_;
  List<int> order_;
  Vector work_;
};

// The singular values of A, descending and padded with zeros to its width, and all right singular vectors.
struct RightSingular {
  explicit RightSingular(DenseMatrix a);
  Index rank(double tolerance) const;

  Vector values;
  DenseMatrix vectors;
};

}  // namespace cordon
