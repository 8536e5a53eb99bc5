// The trust-region method for f(x) + h(r(x)) with a convex, nonsmooth h: Yuan (1994), Algorithm 5.1.
#pragma once

#include "methods/nonsmooth/composite_curvature.hpp"

namespace cordon {

struct CompositeSettings {
  // Absent for B = 0. Otherwise automatic, exact, or one of the dense secant updates.
  std::optional<CurvatureKind> curvature = CurvatureKind::automatic;
  AcceptanceKind acceptance = AcceptanceKind::automatic;
  bool corrects = true;     // whether poor steps get second-order corrections
  double first_radius = 0;  // zero takes it from the problem
};

void minimize_composite(Context& context, const CompositeSettings& settings);

}  // namespace cordon
