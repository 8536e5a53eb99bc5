#pragma once

#include "linalg/factors/ordering.hpp"
#include "linalg/factors/supernodal_ldl.hpp"

namespace cordon {

// A + shift * I = P' L D L' P, with a positive D. The pattern is ordered and analysed once, on construction.
class SparseCholesky : public Recyclable {
 public:
  // `lower` is a lower triangle with every diagonal entry.
  explicit SparseCholesky(const SparsePattern& lower)
      : factor_(plan_ldl(lower, order_for_least_work(lower).order)), shifts_(lower.cols) {}

  // `values` follows the pattern. False when the shifted matrix is not positive definite.
  bool factor(View values, double shift = 0) {
    fill(shifts_, shift);
    return factor_.factor(values, shifts_, 0).are_positive();
  }
  // The eigenvalues below a small level, of a semidefinite matrix. This leaves no factor to solve with.
  Index count_eigenvalues_below(View values, double level) {
    fill(shifts_, -level);
    return factor_.factor(values, shifts_, std::ssize(shifts_)).negative;
  }
  // Overwrites b with the solution.
  void solve(Span b) { factor_.solve(b); }

  double flops() const { return factor_.flops(); }
  double factor_entries() const { return factor_.entries(); }

 private:
  SupernodalLdl factor_;
  Vector shifts_;
};

}  // namespace cordon
