// Trust-region methods whose merit is an exact penalty function. Numbers refer to Sun and Yuan (2006).
#pragma once

#include "methods/constrained/penalty_model.hpp"

namespace cordon {

// Minimizes a model of the penalty function itself, (13.3.27), so the subproblem always has a solution. With
// the sum of the violations this is the SL1QP method of Fletcher (1982); with their maximum, that of Yuan
// (1995). Both steer the penalty as Byrd, Nocedal and Waltz (2008) do.
void minimize_exact_penalty(LocalProblem& local, double first_radius, MaratosGuard guard, PenaltyNorm norm);

// Asks each step to remove only the share of the violation that fits well inside the region, (13.3.6): Vardi
// (1985); Byrd, Schnabel and Shultz (1987).
void minimize_with_relaxed_rows(LocalProblem& local, double first_radius, MaratosGuard guard);

// For equalities alone: a shortened Gauss-Newton step, and a trust-region step in the null space.
// Algorithm 13.4.1.
void minimize_in_null_space(LocalProblem& local, double first_radius, MaratosGuard guard);

}  // namespace cordon
