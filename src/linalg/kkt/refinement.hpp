#pragma once

#include "linalg/conjugate_residuals.hpp"
#include "linalg/kkt/kkt_factor.hpp"

namespace cordon {

inline constexpr double kFineAccuracy = 1e-11;

// Solves K x = b with the factor of a nearby matrix, by conjugate residuals. Plain iterative refinement
// crawls if one eigenvalue is below the regularization; this spends a step on it.
class Refinement {
 public:
  explicit Refinement(Index size);

  // Overwrites b with x, and returns the length of the residual relative to that of b, or to a tiny share of
  // that of x if that is more. An accuracy of 1 asks for no refinement, and no residual.
  double solve(const SymmetricMatrix& matrix, KktFactor& factor, Vector& b, double accuracy = kFineAccuracy);
  // The share of b that rounding in a regularized factor left in the first residual.
  double rounding() const { return rounding_; }

 private:
  double rounding_ = 0;
  Vector solution_;
  Vector residual_;
  ConjugateResiduals corrections_;
};

}  // namespace cordon
