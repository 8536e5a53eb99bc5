#pragma once

#include "solve/solve.hpp"

namespace cordon {

// The values of a variable at which the least cost over the others lies `rise` above that of the solution: a
// profile-likelihood interval (Venzon and Moolgavkar 1988), as from Minuit's MINOS (James and Roos 1975).
// `covariances` are those of the variable with each, or empty if they are not known. cordon.h describes the
// result.
Result find_profile_interval(const Problem& problem, const Options& options, const Result& solution,
                             const Experience& experience, Index variable, double rise, View covariances);

}  // namespace cordon
