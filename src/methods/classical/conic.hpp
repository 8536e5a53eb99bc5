// Methods whose model is a conic, which also matches the last decrease. Numbers refer to Sun and Yuan (2006).
#pragma once

#include "globalization/line_search.hpp"
#include "methods/smooth/trust_region.hpp"

namespace cordon {

// Sorensen (1980), Algorithm 6.2.2.
void minimize_by_collinear_scaling(Context& context, const StepRuleSettings& step_rule);

// Di and Sun (1996), (6.2.90). It has a curvature of its own, and no bounds.
void minimize_by_conic_trust_region(Context& context, const TrustRegionSettings& settings);

}  // namespace cordon
