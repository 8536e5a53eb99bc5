// The trust-region method for f(x) + h(r(x)) with a convex, nonsmooth h: Yuan (1994), Algorithm 5.1.
#pragma once

#include "methods/shared/lagrangian_hessian.hpp"
#include "methods/smooth/trust_region.hpp"
#include "subproblem/composite/expansion.hpp"

namespace cordon {

struct CompositeSettings {
  // Absent for B = 0. Otherwise automatic, exact, or one of the dense secant updates.
  std::optional<CurvatureKind> curvature = CurvatureKind::automatic;
  AcceptanceKind acceptance = AcceptanceKind::automatic;
  bool corrects = true;     // whether poor steps get second-order corrections
  double first_radius = 0;  // zero takes it from the problem
};

// B, for the Lagrangian f + w'r + y'c. Left to itself it takes the second derivatives that are given, and
// learns the rest from the steps, starting from zero so that linear residuals add nothing.
LagrangianHessian::Sources composite_curvature(const Problem& problem, std::optional<CurvatureKind> kind);

inline CurvatureTerms terms_of(const LagrangianHessian& hessian, double weight = 1) {
  return {{hessian.exact_part(), hessian.learnt_part()}, hessian.parts().shift, weight};
}

void minimize_composite(Context& context, const CompositeSettings& settings);

}  // namespace cordon
