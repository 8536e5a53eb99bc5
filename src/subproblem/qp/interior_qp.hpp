#pragma once

#include "subproblem/qp/quadratic_program.hpp"
#include "subproblem/subproblem.hpp"

namespace cordon {

struct InteriorQpSettings {
  double tolerance = 1e-10;  // of the certificate
  Index most_iterations = 300;
  Checkpoint checkpoint;
};

// Mehrotra's (1992) predictor-corrector method on the sparse KKT system; Sun and Yuan (2006), section 9.7.
// H must be positive semidefinite on the null space of the equalities. It needs no start, and gives no
// activities.
QpStatus solve_by_interior_point(const QuadraticProgram& program, QpSolution& solution,
                                 const InteriorQpSettings& settings = {});

}  // namespace cordon
