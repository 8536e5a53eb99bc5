// Newton's method under a line search. Numbers refer to Sun and Yuan (2006).
#pragma once

#include <memory>

#include "methods/classical/newton_direction.hpp"

namespace cordon {

enum class NewtonVariant {
  automatic,         // gill_murray for a dense Hessian, shifted for a sparse one
  pure,              // Algorithms 3.2.1 and 3.2.3
  goldstein_price,   // (3.3.1)
  shifted,           // Algorithm 3.3.1
  gill_murray,       // Algorithm 3.5.4
  fiacco_mccormick,  // (3.5.3) to (3.5.6)
  fletcher_freeman,  // (3.5.14) to (3.5.21)
  mccormick,         // (3.5.31)
  goldfarb,          // (3.5.45)
  more_sorensen,     // (3.5.51) and (3.5.52)
};

std::unique_ptr<HessianRemedy> make_remedy(NewtonVariant variant, const Evaluator& evaluator);
// The step rule that belongs to a variant.
StepRuleKind step_rule_of(NewtonVariant variant);

// A Hessian that is not given comes from differences of gradients, (3.4.32).
void minimize_by_newton(Context& context, NewtonVariant variant, const StepRuleSettings& step_rule);

}  // namespace cordon
