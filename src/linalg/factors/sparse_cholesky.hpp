#pragma once

#include "linalg/factors/sparse_factor.hpp"

namespace cordon {

// A + shift * I = P' L L' P, by CHOLMOD. The pattern is ordered and analysed once, on construction.
class SparseCholesky {
 public:
  // `lower` is a lower triangle with every diagonal entry.
  explicit SparseCholesky(const SparsePattern& lower);

  // `values` follows the pattern. False when the shifted matrix is not positive definite.
  bool factor(View values, double shift = 0);
  // Overwrites b with the solution.
  void solve(Span b) const { factor_->solve(b); }

  // What the analysis predicts for one factorization.
  double flops() const { return factor_->flops(); }
  double factor_entries() const { return factor_->entries(); }
  bool is_supernodal() const { return factor_->is_supernodal(); }

 private:
  std::unique_ptr<SparseFactor> factor_;
};

}  // namespace cordon
