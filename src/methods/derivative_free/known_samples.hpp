// Known points as samples, for a run that does not retrace the one that they came from.
#pragma once

#include "methods/derivative_free/search_space.hpp"
#include "problem/evaluator.hpp"

namespace cordon {

// The radius around the centre of the space that holds this many known points; infinite if none does.
double radius_of_known_points(Evaluator& evaluator, const SearchSpace& space, Index count);

// Lets known points, nearest first, take the places of planned steps wherever that keeps the design well
// poised. They join the design, and the numbers of those steps leave `missing`.
void substitute_known_points(Evaluator& evaluator, const SearchSpace& space, const DenseMatrix& steps,
                             double radius, List<Point>& design, Indices& missing);

}  // namespace cordon
