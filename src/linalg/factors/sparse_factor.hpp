#pragma once

#include "linalg/sparse_matrix.hpp"

namespace cordon {

// CHOLMOD's factor of a positive definite matrix: L D L' row by row, or L L' by
// supernodes.
class SparseFactor {
 public:
  virtual ~SparseFactor() = default;

  virtual Index size() const = 0;
  virtual bool is_supernodal() const = 0;
  // What the analysis predicts for one factorization.
  virtual double flops() const = 0;
  virtual double entries() const = 0;

  // Takes new values, in the order of the pattern, and a shift of the diagonal. Empties the factor.
  virtual void load(View values, double shift) = 0;
  // False when the matrix is not positive definite.
  virtual bool factor_supernodal() = 0;
  // Computes the next rows of the simplicial factor, and writes their pivots.
  virtual void factor_rows(Index first, Span pivots) = 0;
  // Overwrites b with the solution.
  virtual void solve(Span b) = 0;
};

// `lower` is a lower triangle with every diagonal entry. Indices have 32 bits if that is enough.
std::unique_ptr<SparseFactor> analyse(const SparsePattern& lower, std::span<const Index> order);

}  // namespace cordon
