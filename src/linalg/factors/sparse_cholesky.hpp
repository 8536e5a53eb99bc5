#pragma once

#include <memory>

#include "linalg/sparse_matrix.hpp"

namespace cordon {

class CholmodFactor;

// A + shift * I = P' L L' P, by CHOLMOD. The pattern is ordered and analysed once, on construction.
class SparseCholesky {
 public:
  // `lower` is a lower triangle with every diagonal entry.
  explicit SparseCholesky(const SparsePattern& lower);
  ~SparseCholesky();
  SparseCholesky(const SparseCholesky&) = delete;
  SparseCholesky& operator=(const SparseCholesky&) = delete;

  // `values` follows the pattern. False when the shifted matrix is not positive definite.
  bool factor(View values, double shift = 0);
  // Overwrites b with the solution.
  void solve(Span b) const;

  // What the analysis predicts for one factorization.
  double flops() const;
  double factor_entries() const;
  bool is_supernodal() const;

 private:
  std::unique_ptr<CholmodFactor> factor_;
};

}  // namespace cordon
