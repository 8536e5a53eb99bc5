#pragma once

#include "methods/constrained/step_program.hpp"

namespace cordon {

// Moves to the nearest point that meets the linear rows, unless the iterate does. False if there is none: the
// iterate then violates them least, and its multipliers show the contradiction.
bool meet_linear_rows(LocalProblem& local, StepProgram& program);

// Minimizes the violation alone, by SL1QP steps (Fletcher and Leyffer 2002), until it is below `target` and
// the linearized rows can be met within the radius, which is passed on. False if it ends before that; at a
// minimizer of the violation, the iterate's multipliers then show the contradiction.
bool restore_feasibility(LocalProblem& local, StepProgram& program, double target, double& radius);

}  // namespace cordon
