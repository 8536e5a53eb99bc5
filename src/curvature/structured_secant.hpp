#pragma once

#include "linalg/matrix.hpp"

namespace cordon {

// A secant estimate S of the part of a least-squares Hessian that J'J leaves out. It is sized before each
// update, so that it vanishes with the residuals. Numbers refer to Sun and Yuan (2006).
class StructuredSecant {
 public:
  enum class Formula {
    nl2sol,             // Dennis, Gay and Welsch (1981): (7.5.11), sized by (7.5.14)
    bartholomew_biggs,  // Bartholomew-Biggs (1977): (7.5.15), sized by (7.5.16)
  };

  struct Lesson {
    View step;
    View wanted;            // S s: the change of the gradient that comes from the change of J
    View gradient_change;   // in whole
    double residual_ratio;  // r+'r+ / r'r
  };

  StructuredSecant(Index n, Formula formula);

  const SymmetricMatrix& matrix() const { return matrix_; }
  void forget() { fill(matrix_.values(), 0); }
  void learn(const Lesson& lesson);

 private:
  Formula formula_;
  SymmetricMatrix matrix_;
  Vector miss_;
};

}  // namespace cordon
