#pragma once

#include "curvature/loss_weights.hpp"
#include "methods/derivative_free/sample_set.hpp"

namespace cordon {

// The Taylor expansion of the surrogate at an offset from the centre. At the centre itself it gives the usual
// trust-region model. Elsewhere it corrects a step for what that model leaves out: the curvature of
// constraints and residuals, and the higher terms of radial basis functions.
class SurrogateExpansion {
 public:
  SurrogateExpansion(const SearchSpace& space, SampleSet& samples, const Merit& merit);

  // The outputs after a step: those measured at the centre, plus the change in their models.
  void predict(View step, Span out);

  void expand_at_centre();
  void expand_at(View offset);
  bool is_at_centre() const { return is_at_centre_; }
  View offset() const { return offset_; }
  View values() const { return values_; }
  const DenseMatrix& gradients() const { return gradients_; }  // one column for each output
  // The value at the centre of the plane that touches an output at the offset.
  double tangent_at_centre(Index output) const {
    return values_[output] - dot(gradients_.column(output), offset_);
  }
  // Of f and of a smooth loss. A nonsmooth loss is left to the step.
  View cost_gradient() const { return cost_gradient_; }

  // Builds the quadratic in the whole step, with the curvature of the constraints under these multipliers,
  // and of the residuals of a nonsmooth loss under theirs. Empty multipliers are zero.
  void build_quadratic(View constraint_multipliers = {}, View residual_multipliers = {});
  // Divides it by its size within this radius, which moves no minimizer. False if it is zero or not finite.
  bool normalize_quadratic(double radius);
  View gradient() const { return gradient_; }
  SymmetricMatrix& hessian() { return hessian_; }

 private:
  void differentiate();
  void add_gauss_newton_term();

  const SearchSpace& space_;
  SampleSet& samples_;
  const Outputs& outputs_;
  const Loss& loss_;
  bool is_at_centre_ = true;
  Vector offset_;
  Vector position_;
  Vector modelled_at_centre_;
  Vector values_;
  DenseMatrix gradients_;
  Vector weights_;
  LossWeights loss_weights_;
  DenseMatrix weighted_jacobian_;
  DenseMatrix gram_;
  Vector cost_gradient_;
  Vector gradient_;
  SymmetricMatrix hessian_;
};

}  // namespace cordon
