#pragma once

#include "methods/shared/lagrangian_hessian.hpp"
#include "methods/smooth/trust_region.hpp"

namespace cordon {

// The smoothing trust-region Newton method of Chen, Niu and Yuan (2013), for f plus a SeparableLoss, convex
// or not. Zero takes the first radius from the problem.
void minimize_by_smoothing(Context& context, CurvatureKind curvature, double first_radius);

}  // namespace cordon
