#pragma once

#include "problem/losses/loss.hpp"

namespace cordon {

// The weights of a Gauss-Newton model of a smooth loss: the gradient is J' slopes, and the Hessian
// J' diag(curvatures) J, which is positive semidefinite.
struct LossWeights {
  Vector slopes;
  Vector curvatures;

  explicit LossWeights(Index residual_count) : slopes(residual_count), curvatures(residual_count) {}

  // Where a robust loss does not curve upwards, the parabola through the origin with its slope stands in for
  // it, as in iteratively reweighted least squares.
  void evaluate(const Loss& loss, View residuals, double factor) {
    loss.slopes(residuals, slopes);
    loss.curvatures(residuals, curvatures);
    for (std::size_t i = 0; i < residuals.size(); ++i) {
      if (curvatures[i] <= 0 && residuals[i] != 0) curvatures[i] = slopes[i] / residuals[i];
    }
    scale(slopes, factor);
    scale(curvatures, factor);
  }
};

}  // namespace cordon
