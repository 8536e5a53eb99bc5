#pragma once

#include "problem/certificate.hpp"
#include "subproblem/qp/quadratic_program.hpp"

namespace cordon {

// Applies the certificate to the answers of one quadratic program, whose data show all the sizes. It has no
// absolute tolerance, so only the tests without units are made.
class QpCertifier {
 public:
  explicit QpCertifier(const QuadraticProgram& program);

  Certificate certify(const QpSolution& solution, double tolerance);

 private:
  SubgradientError size_rows(View x, View multipliers, double tolerance);

  const QuadraticProgram& program_;
  Box bounds_;
  Box limits_;
  double unit_cost_ = 0;  // the most that a move of unit length changes the cost by
  Vector variations_;
  Vector cost_gradient_;
  Vector gradient_;
  Vector terms_;
  Vector couplings_;
  Vector noise_;
  Vector rows_;
  Vector row_terms_;
  Vector row_tolerances_;
};

}  // namespace cordon
