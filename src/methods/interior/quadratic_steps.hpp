#pragma once

#include "methods/interior/barrier_problem.hpp"

namespace cordon {

// Newton's model of a convex quadratic program is exact, so its steps need no filter. Takes them for as long
// as the problem behaves as such a program, and they gain. False if safeguarded steps should go on.
bool solve_as_quadratic_program(BarrierProblem& problem);

}  // namespace cordon
