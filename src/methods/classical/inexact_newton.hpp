#pragma once

#include "linalg/linear_cg.hpp"
#include "methods/classical/direction_rule.hpp"
#include "problem/derivatives/second_derivatives.hpp"

namespace cordon {

// Dembo, Eisenstat and Steihaug (1982); Sun and Yuan (2006), (3.6.41): conjugate gradients solve the Newton
// equations to a relative residual.
class InexactNewton final : public DirectionRule {
 public:
  // A forcing term of zero asks for a sequence that falls with the gradient, which converges superlinearly.
  InexactNewton(Context& context, double forcing)
      : context_(context), hessian_(context.evaluator, context.first), forcing_(forcing) {}

  Heading propose(const Position& position, Span direction) override;

 private:
  Context& context_;
  HessianProducts hessian_;
  double forcing_;
  double first_slope_ = 0;
  LinearCg solver_;
};

}  // namespace cordon
