#pragma once

#include "linalg/kkt/kkt_factor.hpp"

namespace cordon {

// Solves K x = b with the factor of a nearby matrix, by generalized conjugate residuals (Eisenstat, Elman and
// Schultz 1983). Plain iterative refinement diverges if one replaced pivot matters; this spends a step on it.
class Refinement {
 public:
  explicit Refinement(Index size);

  // Overwrites b with x, and returns the length of the residual relative to that of b, or to a tiny share of
  // that of x if that is more.
  double solve(const SymmetricMatrix& matrix, KktFactor& factor, Vector& b);

 private:
  Span column(Vector& columns, Index k) const;
  bool extend(const SymmetricMatrix& matrix, KktFactor& factor, Index k);

  Vector solution_;
  Vector residual_;
  // Reserved whole, but grown only as needed, since most solves take one correction or none.
  Vector directions_;
  Vector images_;  // K times the directions; orthonormal
};

}  // namespace cordon
