#pragma once

#include <optional>

#include "linalg/normal_matrix.hpp"
#include "problem/losses/nonsmooth_losses.hpp"

namespace cordon {

// A separable loss with each |t| replaced by s(t, mu) = mu ln(2 + exp(t / mu) + exp(-t / mu)), which is
// smooth and exceeds it by at most mu ln 4: Yuan (2015), (5.15).
class SmoothedLoss {
 public:
  SmoothedLoss(const SeparableLoss& loss, double mu) : mu(mu), loss_(loss) {}

  Taylor term(double residual) const;
  double value(View residuals) const;

  // Takes the derivatives at these residuals.
  void expand(View residuals, const Matrix& jacobian);
  View slopes() const { return slopes_; }
  View curvatures() const { return curvatures_; }
  // J' diag(curvatures) J. A dense row of a sparse J is kept apart, and a negative curvature of it counts as
  // zero.
  const NormalMatrix& gram() const { return *gram_; }

  double mu;

 private:
  const SeparableLoss& loss_;
  Vector slopes_;
  Vector curvatures_;
  std::optional<NormalMatrix> gram_;
};

}  // namespace cordon
