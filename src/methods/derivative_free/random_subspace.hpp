// A trust region on probabilistic models (Bandeira, Scheinberg and Vicente 2014), each of which lives in a
// random subspace of a few dimensions (Cartis and Roberts 2023). The work for each point is linear in n.
#pragma once

#include "methods/context.hpp"

namespace cordon {

struct RandomSubspaceSettings {
  Index seed = 0;
  // Zeros take the defaults.
  Index points = 0;  // of a model: one, and two for each direction
  double first_radius = 0;
  double final_resolution = 0;
  bool hands_over = false;  // to a method that takes differences
};

void minimize_in_random_subspaces(Context& context, const RandomSubspaceSettings& settings);

}  // namespace cordon
