#pragma once

#include "globalization/line_search.hpp"
#include "methods/context.hpp"

namespace cordon {

// Solves r(x) = 0 by x - inverse(V) r, for any V in the generalized Jacobian: Qi and Sun (1993); Sun and Yuan
// (2006), (14.8.18). Steps are shortened until |r|_1 falls; the rule `none` gives the pure iteration.
void solve_by_nonsmooth_newton(Context& context, StepRuleSettings step_rule);

}  // namespace cordon
