// Sequential quadratic programming under a line search. Numbers refer to Sun and Yuan (2006).
#pragma once

#include <memory>

#include "methods/classical_constrained/constrained_search.hpp"

namespace cordon {

enum class SqpVariant {
  correction,       // Algorithm 12.2.2 with (12.6.3)
  han_powell,       // Algorithm 12.2.2
  watchdog,         // Algorithm 12.5.1
  mean_correction,  // (12.6.37)
  // The rest take equalities alone.
  lagrange_newton,  // Algorithm 12.1.1
  powell_yuan,      // Algorithm 12.7.1
  one_sided,        // (12.8.17)
  two_sided,        // (12.8.26)
};

// For the variants from lagrange_newton on.
std::unique_ptr<SearchModel> make_equality_sqp(Context& context, SqpVariant variant,
                                               SearchCurvature curvature);

void minimize_by_line_search_sqp(Context& context, SqpVariant variant, SearchCurvature curvature,
                                 const StepRuleSettings& step_rule);

}  // namespace cordon
