#pragma once

#include "curvature/loss_weights.hpp"
#include "methods/context.hpp"
#include "problem/derivatives/second_derivatives.hpp"

namespace cordon {

// The Hessian of the Lagrangian at the context's iterate, with Gauss-Newton's for a smooth loss. A term whose
// product is undefined is left out, and the region guards what remains.
class LagrangianProducts final : public SymmetricOperator {
 public:
  explicit LagrangianProducts(Context& context);

  // The multipliers must stay as they are while products are taken.
  void evaluate(View multipliers);
  Index size() const override { return context_.problem.n; }
  void apply(View v, Span out) const override;

 private:
  Context& context_;
  std::optional<HessianMatrix> matrix_;
  std::optional<HessianProducts> products_;
  LossWeights loss_;
  mutable Vector residual_values_;
  mutable Vector product_;
};

}  // namespace cordon
