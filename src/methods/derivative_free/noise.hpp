#pragma once

#include "methods/context.hpp"
#include "problem/evaluator.hpp"

namespace cordon {

class SearchSpace;

// Measures the noise at the centre of the space, from a few points on a short line (Moré and Wild 2011).
// Returns none if finite differences can see through it.
Noise measure_noise(Evaluator& evaluator, SearchSpace& space, const Point& centre);

}  // namespace cordon
