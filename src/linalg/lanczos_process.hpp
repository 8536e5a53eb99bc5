#pragma once

#include "linalg/tridiagonal.hpp"

namespace cordon {

// Builds a basis Q of a Krylov space, and T = Q'AQ. With a preconditioner, which applies the inverse of M,
// the basis is orthonormal in the inner product of M.
class LanczosProcess {
 public:
  struct Settings {
    Index kept = 0;                // basis vectors stored; later ones are computed again when needed
    bool reorthogonalize = false;  // against the stored ones; not with a preconditioner
  };

  // The operators and the vector must stay as they are while the process runs.
  void start(const SymmetricOperator& a, const SymmetricOperator* preconditioner, View first,
             Settings settings);
  // Adds a row to T. Needs coupling() > 0.
  void advance();
  // When the space is invariant, goes on from a vector outside it. False if that cannot be done.
  bool leave_invariant_space();

  Index size() const { return projection_.size(); }
  Tridiagonal& projection() { return projection_; }
  // Before the first row, the length of the first vector. Then what would join the next row to the last.
  double coupling() const { return coupling_; }
  // Whether the coupling is lost in the rounding of the last row.
  bool is_exhausted() const;
  View last_vector() const { return vector_; }

  // out = Q y. If that needs vectors that were not kept, the process runs again, for as many rows as y has.
  void combine_basis(View y, Span out);

 private:
  View stored(Index k) const { return View(basis_).subspan(k * vector_.size(), vector_.size()); }
  Index stored_count() const { return std::ssize(basis_) / std::ssize(vector_); }
  void measure_remainder();
  void orthogonalize_remainder();

  const SymmetricOperator* a_ = nullptr;
  const SymmetricOperator* preconditioner_ = nullptr;
  View first_;
  Settings settings_;
  Tridiagonal projection_;
  double coupling_ = 0;
  bool is_detached_ = false;  // the next row starts a new block of T
  Vector basis_;
  Vector vector_;     // q
  Vector dual_;       // M q, with a preconditioner
  Vector previous_;   // M times the q before
  Vector remainder_;  // M times the next q, times the coupling
  Vector preconditioned_;
};

// The least eigenvalue of the Lanczos projection from a scrambled vector: exact if A has at most `rows` rows,
// and otherwise an estimate from above.
double least_ritz_value(const SymmetricOperator& a, Index rows, LanczosProcess& process, Span work);

}  // namespace cordon
