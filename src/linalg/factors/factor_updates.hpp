// Factors that follow a change of their matrix in O(n²). Numbers refer to Sun and Yuan (2006).
#pragma once

#include "linalg/dense_matrix.hpp"

namespace cordon {

// A = L D L' without pivoting. L has a unit diagonal, in whose place D is stored.
class Ldl {
 public:
  Ldl() = default;
  explicit Ldl(DenseMatrix factors) : factors_(std::move(factors)) {}

  void set_identity(Index n, double diagonal);
  // Reads the lower triangle. False at a pivot of zero. It is stable only for a definite matrix.
  bool factor(const DenseMatrix& a);
  const DenseMatrix& factors() const { return factors_; }

  void multiply(View v, Span out) const;
  // Overwrites b with the solution.
  void solve(Span b) const;

  // The rest need a positive D and keep it so. They return false if the changed matrix is not positive
  // definite, and the factors are then those of a nearby one that is.

  // A += weight u u'
  bool add(double weight, View u);
  // A += weight (u v' + v u'), by (1.2.76) to (1.2.78).
  bool add(double weight, View u, View v);
  // Appends a row and column, whose last entry is the diagonal one, by (1.2.84).
  bool append(View column);
  // Deletes a row and its column, by (1.2.87).
  void remove(Index position);

 private:
  Index size() const { return factors_.rows(); }
  Span below(Index j) { return factors_.column(j).subspan(j + 1); }
  View below(Index j) const { return factors_.column(j).subspan(j + 1); }
  void update(double weight);
  bool downdate();

  DenseMatrix factors_;
  Vector work_;
};

// Turns the factors of Q R, with Q square, into those of Q R + u v', by (1.2.88) to (1.2.90). For an LQ
// factorization, pass the transposes and exchange u and v.
void update_qr(DenseMatrix& q, DenseMatrix& r, View u, View v);

}  // namespace cordon
