#pragma once

#include "linalg/factors/complete_pivoting.hpp"

namespace cordon {

enum class Pivoting {
  complete,  // Bunch and Parlett (1971): searches the whole remaining matrix, and so reveals the rank
  rook,      // Ashcraft, Grimes and Lewis (1998), by LAPACK: also bounds L, and runs on level-3 BLAS
  by_size,   // complete for small matrices, rook for large ones
};

struct Inertia {
  Index positive = 0;
  Index negative = 0;
  Index zero = 0;

  Index rank() const { return positive + negative; }
  bool operator==(const Inertia&) const = default;
};

// P'AP = L D L' for any symmetric A, with L unit lower triangular and D made of blocks of order 1 and 2.
// With the blocks diagonalized, D = Q diag(eigenvalues) Q', this is A = F diag(eigenvalues) F' for F = P L Q.
class IndefiniteFactor {
 public:
  // Reads the lower triangle.
  void factor(const DenseMatrix& a, Pivoting pivoting = Pivoting::by_size);

  // Eigenvalues of D no larger than negligible() count as zero.
  Inertia inertia() const;
  double negligible() const { return negligible_; }
  // Overwrites b with a solution. Negligible pivots count as `zero_pivot`. The default passes over
  // them, which solves a consistent singular system.
  void solve(Span b, double zero_pivot = kInfinity) const;
  // Writes the d for which d'Ad is the least eigenvalue of D, if that is negative.
  bool negative_curvature(Span direction) const;

  View eigenvalues() const { return eigenvalues_; }
  void solve_with_factor(Span v) const;             // v = inverse(F) v
  void solve_with_factor_transposed(Span v) const;  // v = inverse(F') v

  const Indices& order() const { return order_; }      // row k of the factors is row order()[k] of A
  const DenseMatrix& lower() const { return lower_; }  // L below the diagonal, and D's diagonal on it
  View subdiagonal() const { return subdiagonal_; }    // of D: nonzero at the first row of a block of order 2

 private:
  void factor_by_rook();
  void diagonalize_blocks();
  void rotate(Span v, double sign) const;

  DenseMatrix lower_;
  Vector subdiagonal_;
  Vector eigenvalues_;
  Vector tangents_;  // of the rotation of each block of order 2, at its first row
  Indices order_;
  double negligible_ = 0;
  CompletePivoting complete_;
  List<int> exchanges_;
  Vector block_work_;
  mutable Vector work_;
};

}  // namespace cordon
