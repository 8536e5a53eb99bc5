#pragma once

#include "methods/context.hpp"
#include "subproblem/projected_search.hpp"

namespace cordon {

enum class BoundHandling { projected, coleman_li, wang_yuan };

// Keeps the solver's steps within the bounds. It must take scales, and for an affine scaling
// shifts too.
std::unique_ptr<Subproblem> confine(std::unique_ptr<Subproblem> solver, const Box& bounds,
                                    BoundHandling handling, ProjectedSearch::Effort effort);

// An affine scaling needs a start that is off the bounds.
void start_inside(Context& context, BoundHandling handling);

}  // namespace cordon
