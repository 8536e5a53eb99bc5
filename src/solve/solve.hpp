#pragma once

#include "problem/problem.hpp"
#include "solve/options.hpp"
#include "solve/result.hpp"

namespace cordon {

// The answer is the result's "x". Throws an Error when there is none.
Result solve(const Problem& problem, const Options& options, const double* start);

}  // namespace cordon
