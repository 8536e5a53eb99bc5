#pragma once

#include "methods/context.hpp"

namespace cordon {

// Inexact Newton steps for as many equations as variables, from products with the Jacobian alone, which are
// differences of the residuals unless they are given (Brown and Saad 1990). `memory` earlier steps join each
// Krylov space, which makes up for its limited size (Baker, Jessup and Manteuffel 2005).
void solve_by_newton_krylov(Context& context, Index memory);

}  // namespace cordon
