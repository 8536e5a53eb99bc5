#pragma once

#include "methods/context.hpp"

namespace cordon {

// The augmented-Lagrangian trust-region method of Niu and Yuan (2010): Yuan (2015), (3.16) to (3.19). It
// factors nothing, and needs only products with the Jacobians and the Hessian. Zero takes the first radius
// from the problem.
void minimize_by_augmented_lagrangian(Context& context, double first_radius = 0);

}  // namespace cordon
