#pragma once

#include "curvature/secant_updates.hpp"
#include "problem/point.hpp"

namespace cordon {

// One SR1 matrix for the objective and one for each nonlinear constraint, each over just the variables in
// which its gradient has been seen to change (Griewank and Toint 1982). A function of few variables is learnt
// in as few steps, and nothing that was learnt is spoilt when the multipliers change.
class PartitionedSecant {
 public:
  PartitionedSecant(Index n, Index constraints);

  // The iterates need their derivatives, with the Jacobians stored.
  void learn(const Iterate& from, const Iterate& to);
  // lower += objective_weight * Hessian of f + sum of multipliers[i] * Hessian of c_i
  void add_to(DenseMatrix& lower, double objective_weight, View multipliers) const;

 private:
  struct Element {
    Indices variables;  // ascending
    DenseMatrix lower;
  };

  void widen(Element& element, View change);
  void update(Element& element, View change);

  SecantFormula formula_ = sr1_formula();
  List<Element> elements_;  // the constraints, then the objective
  DenseMatrix changes_;     // of the gradient of each
  Vector whole_step_;
  Vector step_;
  Vector change_;
  Vector product_;
  Vector residual_;
};

}  // namespace cordon
