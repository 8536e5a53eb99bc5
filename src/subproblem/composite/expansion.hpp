// The model of a composite function around a point (Yuan 1994, (5.7)), with constraints as an exact penalty:
//
//   g's + s'Bs / 2 + h(r + J s) + penalty * (sum of the distances of c + A s from its limits)
#pragma once

#include <array>

#include "linalg/matrix.hpp"
#include "problem/box.hpp"

namespace cordon {

// B = weight * (the sum of the matrices that are not null + shift * I + U U').
struct CurvatureTerms {
  std::array<const SymmetricMatrix*, 3> matrices{};
  double shift = 0;
  double weight = 1;
  const DenseMatrix* outer = nullptr;  // U, which has few columns
};

// It owns nothing. From one expansion to the next, only the values of the matrices may change.
struct Expansion {
  View gradient;
  CurvatureTerms curvature;
  const Matrix* jacobian = nullptr;             // null without residuals
  const Matrix* constraint_jacobian = nullptr;  // null without constraints
  const Box* constraint_limits = nullptr;
};

// The parts of the model that may change while the derivatives stay.
struct CompositeRequest {
  View residuals;
  View constraints;
  double penalty = 0;
  View lower;  // finite limits on the step, with zero between them
  View upper;
};

struct CompositeStep {
  Vector step;
  Vector residual_multipliers;
  Vector constraint_multipliers;
  // The plane w'z + intercept lies below h(z), for the residual multipliers w. It is zero for a named loss.
  double intercept = 0;
  double decrease = 0;   // of the model
  double violation = 0;  // the sum of the distances, after the step
};

}  // namespace cordon
