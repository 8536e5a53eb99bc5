#pragma once

#include "problem/problem.hpp"

namespace cordon {

// The problem that the methods see: in the variables u = x / scales, and with weighted residuals.
// The scales are powers of two, so the change of variables is exact and keeps every bound.
class ScaledProblem {
 public:
  explicit ScaledProblem(const Problem& original);
  ScaledProblem(const ScaledProblem&) = delete;
  ScaledProblem& operator=(const ScaledProblem&) = delete;

  // Its `scales` and `residual_weights` say what has been applied.
  const Problem& problem() const { return scaled_ ? *scaled_ : original_; }

  void divide(Span v) const;    // from x to u, and from a gradient in u to one in x
  void multiply(Span v) const;  // the reverse

 private:
  View to_user(View u);
  View in_user_units(View v);
  void scale_objective();
  void scale_batch();
  void scale_function(VectorFunction& scaled, const VectorFunction& given, View weights);
  void scale_hessian(HessianTerm& scaled, const HessianTerm& given, View row_weights);

  const Problem& original_;
  std::unique_ptr<Problem> scaled_;
  Vector x_;
  Vector direction_;
  Vector weighted_;
};

}  // namespace cordon
