// What is known at one x.
#pragma once

#include "linalg/blocks/tangent_bases.hpp"

namespace cordon {

struct Point {
  Vector x;
  double objective = 0;  // f
  Vector residuals;
  Vector constraints;    // c(x), then A x
  double cost = kNaN;    // f + h(r); NaN when there is no value here
  double violation = 0;  // the most by which a constraint passes a limit

  bool has_value() const { return !std::isnan(cost); }
};

struct Derivatives {
  Vector gradient;             // of f alone; zero when there is no f
  Matrix residual_jacobian;    // empty when it is given only by products
  Matrix constraint_jacobian;  // of c, then A; likewise

  // On manifolds the gradient is tangent, and this is the rest of it.
  Vector normal_gradient;
  TangentBases tangents;  // for a fit whose sets are all small
};

// Where a method stands. The solve owns it, and the verdict reads it however the method ends.
struct Iterate {
  Point point;
  Derivatives derivatives;
  bool has_derivatives = false;  // that belong to `point`
  // Signs follow the Lagrangian f + w'r + y'(c, A x). For a smooth loss w is its gradient, and is not read
  // here.
  Vector residual_multipliers;
  Vector constraint_multipliers;
  // For a nonsmooth f, `gradient` may be a mean of subgradients whose plane lies this far below f at x.
  // In a game, it is what players are known to gain beyond their slopes.
  double linearization_error = 0;
  Vector term_subgradient;  // of p; empty until a method has one
};

// What = and std::swap do, at a fraction of their cost for small problems.
inline void assign(Point& to, const Point& from) {
  assign(to.x, from.x);
  assign(to.residuals, from.residuals);
  assign(to.constraints, from.constraints);
  to.objective = from.objective;
  to.cost = from.cost;
  to.violation = from.violation;
}

inline void swap(Point& a, Point& b) noexcept {
  a.x.swap(b.x);
  a.residuals.swap(b.residuals);
  a.constraints.swap(b.constraints);
  std::swap(a.objective, b.objective);
  std::swap(a.cost, b.cost);
  std::swap(a.violation, b.violation);
}

inline void swap(Iterate& a, Iterate& b) noexcept {
  swap(a.point, b.point);
  a.derivatives.gradient.swap(b.derivatives.gradient);
  swap(a.derivatives.residual_jacobian, b.derivatives.residual_jacobian);
  swap(a.derivatives.constraint_jacobian, b.derivatives.constraint_jacobian);
  if (!a.derivatives.normal_gradient.empty() || !b.derivatives.normal_gradient.empty()) {
    a.derivatives.normal_gradient.swap(b.derivatives.normal_gradient);
    std::swap(a.derivatives.tangents, b.derivatives.tangents);
  }
  a.residual_multipliers.swap(b.residual_multipliers);
  a.constraint_multipliers.swap(b.constraint_multipliers);
  a.term_subgradient.swap(b.term_subgradient);
  std::swap(a.has_derivatives, b.has_derivatives);
  std::swap(a.linearization_error, b.linearization_error);
}

}  // namespace cordon
