#pragma once

#include "problem/evaluator.hpp"

namespace cordon {

class SearchSpace;

// The standard deviation of the error in a cost.
struct Noise {
  double absolute = 0;
  double relative = 0;

  bool is_present() const { return absolute > 0 || relative > 0; }
  double at(double cost) const { return absolute + relative * std::abs(cost); }
};

// Measures the noise at the centre of the space, from a few points on a short line (Moré and Wild 2011).
// Returns none if finite differences can see through it.
Noise measure_noise(Evaluator& evaluator, SearchSpace& space, const Point& centre);

}  // namespace cordon
