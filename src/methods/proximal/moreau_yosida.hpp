// A trust region for a smooth cost plus a convex term that has a proximal map. The model keeps the term whole
// (Baraldi and Kouri 2022), and is minimized through its Moreau-Yosida regularization (Zhang 2007).
#pragma once

#include "methods/context.hpp"

namespace cordon {

// A first radius of zero is taken from the problem.
void minimize_by_moreau_yosida(Context& context, double first_radius);

}  // namespace cordon
