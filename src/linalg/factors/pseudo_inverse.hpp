#pragma once

#include "linalg/dense_matrix.hpp"

namespace cordon {

// A = U diag(singular values) V', without the singular values that are rounding, and the null space of A.
class PseudoInverse {
 public:
  // The entries must be finite.
  void factor(const DenseMatrix& a);

  Index rank() const { return std::ssize(values_); }
  View singular_values() const { return values_; }
  // The first rank() columns are U, and V.
  const DenseMatrix& left() const { return left_; }
  const DenseMatrix& right() const { return right_; }
  const DenseMatrix& null_space() const { return null_space_; }

  // The shortest x that minimizes |A x - b|, and the shortest y that minimizes |A'y - v|.
  void solve(View b, Span x) const { apply(left_, right_, b, x); }
  void solve_transposed(View v, Span y) const { apply(right_, left_, v, y); }

 private:
  void apply(const DenseMatrix& from, const DenseMatrix& to, View in, Span out) const;

  DenseMatrix copy_;
  DenseMatrix left_;
  DenseMatrix right_;
  DenseMatrix null_space_;
  Vector values_;
  mutable Vector work_;
};

}  // namespace cordon
