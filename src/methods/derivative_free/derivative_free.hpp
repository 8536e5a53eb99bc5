// Trust-region methods whose models rest on values alone: Yuan (2015), section 6.
#pragma once

#include "curvature/interpolation_system.hpp"
#include "methods/context.hpp"
#include "methods/derivative_free/noise.hpp"

namespace cordon {

struct DerivativeFreeSettings {
  Kernel kernel = Kernel::quadratic;
  Index points = 0;  // the most that a model rests on; zero goes by the problem
  // These two are relative to the sizes of the variables. Zero takes the default.
  double first_radius = 0;
  double final_resolution = 0;
  // Whether a run ends above the final resolution once the models place a minimizer very near.
  bool ends_when_settled = false;
  Noise noise;         // measured after the first run, if none is given
  Index restarts = 0;  // how many may in a row bring no gain
  Index repairs_at_once = 1;
  bool keeps_linear_constraints = false;
  // Whether another method follows: one that takes differences, or regression under noise.
  bool hands_over = false;
};

void minimize_without_derivatives(Context& context, const DerivativeFreeSettings& settings);

}  // namespace cordon
