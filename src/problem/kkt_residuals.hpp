#pragma once

#include "problem/derivatives/first_derivatives.hpp"

namespace cordon {

// The Lagrangian's gradient at an iterate, and its distance from the first-order conditions in the scaled
// problem. Methods steer by that distance; whether it is small enough is for the certificate to say.
class KktResiduals {
 public:
  KktResiduals(Evaluator& evaluator, FirstDerivatives& first)
      : problem_(evaluator.problem()), row_limits_(evaluator.row_limits()), first_(first) {}

  // The largest residual. The iterate needs its derivatives; absent multipliers are zero.
  double measure(const Iterate& iterate);

  // These describe the iterate that was last measured.
  View gradient() const { return gradient_; }  // of the Lagrangian, without the bounds' multipliers
  View cost_gradient() const { return cost_gradient_; }
  View smooth_gradient() const { return smooth_gradient_; }  // of the cost without p
  const Weights& weights() const { return weights_; }
  const SubgradientError& subgradient_error() const { return subgradient_error_; }
  double error_in_multipliers() const { return error_in_multipliers_; }

 private:
  bool add_residuals(const Iterate& iterate);
  void add_term(const Iterate& iterate);
  double error_in_variables(View x) const;

  const Problem& problem_;
  const Box& row_limits_;
  FirstDerivatives& first_;

  Weights weights_;
  View gradient_;
  View cost_gradient_;
  View smooth_gradient_;
  SubgradientError subgradient_error_;
  double error_in_multipliers_ = 0;
  Vector gradient_with_residuals_;
  Vector lagrangian_gradient_;
  Vector slopes_;
};

}  // namespace cordon
