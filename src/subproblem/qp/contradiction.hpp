#pragma once

#include "subproblem/qp/quadratic_program.hpp"

namespace cordon {

// Whether the weights y prove, by Farkas's lemma, that every x within the bounds misses some row by more than
// the tolerance. All rows count as inelastic. `work` has the size of x and is overwritten.
bool proves_contradiction(const QuadraticProgram& program, View y, double tolerance, Span work);

}  // namespace cordon
