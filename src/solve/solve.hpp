#pragma once

#include "solve/experience.hpp"

namespace cordon {

// The answer is the result's "x". Throws an Error when there is none. `experience` may be null. If it holds
// one, the solve is warm; and it receives this solve's, without the multipliers.
Result solve(const Problem& problem, const Options& options, const double* start,
             std::optional<Experience>* experience = nullptr);

Machinery::Settings settings_of(const Options& options);

}  // namespace cordon
