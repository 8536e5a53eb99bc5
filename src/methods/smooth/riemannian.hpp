#pragma once

#include "methods/context.hpp"

namespace cordon {

// Absil, Baker and Gallivan (2007), Algorithms 1 and 2. It stores no basis of a tangent space. A first radius
// of zero is taken from the start.
void minimize_by_riemannian_trust_region(Context& context, double first_radius);

}  // namespace cordon
