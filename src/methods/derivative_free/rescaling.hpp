// The shape of the region in which samples lie, which follows the models.
#pragma once

#include <optional>

#include "linalg/factors/symmetric_eigen.hpp"
#include "methods/derivative_free/surrogate_expansion.hpp"

namespace cordon {

// If the first samples had to stay far within the radius along some axes, since the function's domain is
// narrow there, a stretch that lets them fill it.
std::optional<Stretch> stretch_to_fill(const InterpolationSystem& system, View centre, double radius);

// Chooses stretches of the positions under which the cost and the constraints change more evenly in all
// directions. Without constraints, the coordinates that have no limits are stretched along the principal axes
// of the model, which widens a valley that runs askew. The others are multiplied by powers of two, so their
// limits stay an exact box.
class Rescaling {
 public:
  Rescaling(const SearchSpace& space, const Outputs& outputs);

  // From now on, no coordinate follows the principal axes.
  void keep_axes();
  // From the model within this radius. False if there is nothing to change.
  bool choose(SurrogateExpansion& expansion, double radius);
  const Stretch& stretch() const { return stretch_; }

 private:
  bool find_axes(const DenseMatrix& hessian);
  double change_along(View axis, SurrogateExpansion& expansion, double radius);
  void find_factors(SurrogateExpansion& expansion, double radius);
  void compose_stretch();

  const Outputs& outputs_;
  Indices turning_;    // the coordinates that follow the principal axes
  DenseMatrix block_;  // of the Hessian, in those coordinates
  SymmetricEigen eigen_;
  DenseMatrix axes_;
  Vector factors_;
  Vector product_;
  Stretch stretch_;
};

}  // namespace cordon
