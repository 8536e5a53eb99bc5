// Methods whose model is a conic, which also matches the last decrease. Numbers refer to Sun and Yuan (2006).
#pragma once

#include "globalization/line_search.hpp"
#include "methods/context.hpp"

namespace cordon {

// Sorensen (1980), Algorithm 6.2.2.
void minimize_by_collinear_scaling(Context& context, const StepRuleSettings& step_rule);

// Di and Sun (1996), (6.2.90). A first radius of zero is taken from the problem.
void minimize_by_conic_trust_region(Context& context, double first_radius);

}  // namespace cordon
