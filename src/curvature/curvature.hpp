#pragma once

#include "linalg/operator.hpp"
#include "problem/point.hpp"

namespace cordon {

// A step and the change of the gradient along it.
struct Secant {
  View step;
  Span change;  // an update may overwrite it
};

// A source of second-order information.
class Curvature {
 public:
  virtual ~Curvature() = default;

  // Called once for each iterate that needs a model, and again after any lesson.
  virtual const SymmetricOperator& hessian_at(const Iterate& iterate) = 0;
  // Whether the Hessian is the function's own, so that its negative curvature is real.
  virtual bool is_exact() const { return false; }
  // Whether it comes from the user's second derivatives, and not from changes of the gradient.
  virtual bool is_given() const { return false; }

  // The rest is for approximations, which learn from the steps.
  virtual bool learns() const { return false; }
  // Forgets everything, and becomes scale * I until the first lesson gives a better scale.
  virtual void restart(double /*scale*/) {}
  virtual void learn(Secant /*secant*/) {}
  // Khalfan (1989): makes the model match the value at the end of a step, where it was too low by `error`.
  virtual void learn_from_value(View /*step*/, double /*error*/) {}
};

}  // namespace cordon
