#pragma once

#include "methods/constrained/local_problem.hpp"

namespace cordon {

// Trust-region SQP on the unconvexified Hessian (Fletcher and Leyffer 2002), with a funnel in place of the
// filter (Gould and Toint 2010), second-order corrections and feasibility restoration.
void minimize_by_funnel_sqp(LocalProblem& local, double first_radius);

}  // namespace cordon
