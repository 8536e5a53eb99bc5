#pragma once

#include "linalg/factors/echelon_form.hpp"
#include "linalg/factors/indefinite_factor.hpp"
#include "linalg/factors/null_space_basis.hpp"
#include "subproblem/qp/quadratic_program.hpp"

namespace cordon {

// Sun and Yuan (2006), section 9.3.
enum class EqualityMethod {
  elimination,  // solves the rows for as many variables, and substitutes
  null_space,   // the same with an orthonormal basis, which keeps the conditioning of H
  kkt,          // factors the optimality conditions, whose inertia tells a minimizer from a saddle
};

// Minimizes g'x + x'Hx / 2 subject to A x = row_lower, and reads no other limit of the program. Rows may be
// dependent and the Hessian singular or indefinite.
class EqualityQpSolver {
 public:
  QpStatus solve(const QuadraticProgram& program, EqualityMethod method, QpSolution& solution);

 private:
  void load(const QuadraticProgram& program);
  bool find_feasible_point(View targets, QpSolution& solution);
  bool by_elimination(QpSolution& solution);
  bool by_null_space(View targets, QpSolution& solution);
  bool by_kkt_system(View targets, QpSolution& solution);
  bool minimize_in_null_space(Span x);
  Index solve_system(Span b);
  View gradient_at(View x);
  bool is_stationary(const QpSolution& solution);

  View linear_term_;
  DenseMatrix hessian_;  // with both triangles
  DenseMatrix rows_;
  EchelonForm echelon_;
  NullSpaceBasis orthonormal_;
  DenseMatrix null_space_;
  DenseMatrix product_;
  DenseMatrix system_;
  IndefiniteFactor factor_;
  Vector gradient_;
  Vector work_;
};

}  // namespace cordon
