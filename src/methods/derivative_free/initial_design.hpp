// The first points of a run, which are evaluated together.
#pragma once

#include "methods/derivative_free/search_space.hpp"
#include "problem/evaluator.hpp"

namespace cordon {

// Independent steps from the centre of the space, one for each dimension, that are allowed and no longer than
// the radius. In a box they run along the axes.
void spread_steps(SearchSpace& space, double radius, DenseMatrix& steps);

// The centre, a point along each of those steps and, up to `count` points in all, a second one on each line.
// Known points stand in for those that they can. A point without a value is tried again nearer, on
// alternating sides, and at last left out.
List<Point> sample_initial_design(Evaluator& evaluator, SearchSpace& space, const Point& centre,
                                  double radius, Index count);

// Writes the point that the best moves along all lines of a design reach together. The space is centred on
// the design's first point. False unless two lines have gained.
bool combine_gainful_moves(SearchSpace& space, std::span<const Point> design, Span x);

// Whether that design holds a known point, which shows that an earlier run is being repeated.
bool is_design_known(const Problem& problem, SearchSpace& space, double radius);

}  // namespace cordon
