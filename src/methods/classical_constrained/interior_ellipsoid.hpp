#pragma once

#include "methods/context.hpp"

namespace cordon {

// Ye and Tse (1989); Sun and Yuan (2006), Algorithm 9.6.1, for linear constraints. Throws if the objective
// turns out not to be quadratic.
void minimize_by_interior_ellipsoids(Context& context);

}  // namespace cordon
