#pragma once

#include "methods/constrained/local_problem.hpp"

namespace cordon {

// For linear rows: moves onto them once, and then every trial point is feasible and every iterate lowers the
// cost. Sun and Yuan (2006), Algorithm 13.2.1.
void minimize_by_feasible_steps(LocalProblem& local, double first_radius);

}  // namespace cordon
