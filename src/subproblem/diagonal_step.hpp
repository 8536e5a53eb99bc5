#pragma once

#include "subproblem/subproblem.hpp"

namespace cordon {

// The global minimizer for B = diag(curvatures), hard case included, to full accuracy.
Step minimize_diagonal(View curvatures, View gradient, const Region& region, Span step);

}  // namespace cordon
