#pragma once

#include "methods/constrained/local_problem.hpp"

namespace cordon {

enum class TwoBallSpace { whole, subspace };

// For equalities alone: steps from the two-ball subproblem, judged by the differentiable penalty function of
// Fletcher, which accepts fast steps without a correction. Powell and Yuan (1991); Sun and Yuan (2006),
// Algorithm 13.6.1.
void minimize_by_powell_yuan(LocalProblem& local, double first_radius, TwoBallSpace space);

}  // namespace cordon
