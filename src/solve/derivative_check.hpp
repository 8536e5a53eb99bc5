#pragma once

#include "problem/problem.hpp"
#include "solve/result.hpp"

namespace cordon {

// Compares each derivative that the problem gives, column by column, with central differences of the
// function one order below it.
Result check_derivatives(const Problem& problem, const double* x, double tolerance);

}  // namespace cordon
