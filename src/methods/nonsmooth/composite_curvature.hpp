#pragma once

#include "curvature/dense_secant.hpp"
#include "methods/smooth/trust_region.hpp"
#include "problem/derivatives/second_derivatives.hpp"
#include "subproblem/composite/expansion.hpp"

namespace cordon {

// B, for the Lagrangian f + w'r + y'c. Left to itself it takes the second derivatives that are given, and
// learns the rest from the steps, starting from zero so that linear residuals add nothing.
class CompositeCurvature {
 public:
  // No kind stands for B = 0.
  CompositeCurvature(Context& context, std::optional<CurvatureKind> kind);

  std::string_view name() const;
  bool is_zero() const { return !given_ && !learns_; }

  CurvatureTerms at(const Iterate& iterate, const Weights& multipliers);
  // Zero, in the same shape.
  CurvatureTerms left_out() const { return terms(0); }
  // From a step, at the multipliers of its end.
  void learn(const Iterate& from, const Iterate& to);

 private:
  CurvatureTerms terms(double weight) const;
  void start_learning(CurvatureKind kind);

  Context& context_;
  std::optional<HessianMatrix> given_;
  bool learns_ = false;
  std::optional<DenseSecant> secant_;
  double shift_ = 0;  // in place of the secant matrix, when that would be too large
  Vector step_;
  Vector change_;
  Vector old_gradient_;
};

}  // namespace cordon
