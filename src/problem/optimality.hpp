// How far an iterate is from the first-order conditions, in the user's units. Methods stop on this measure,
// and the verdict judges by it.
#pragma once

#include "problem/derivatives/first_derivatives.hpp"

namespace cordon {

class Optimality {
 public:
  Optimality(Evaluator& evaluator, FirstDerivatives& first)
      : problem_(evaluator.problem()), row_limits_(evaluator.row_limits()), first_(first) {}

  // The largest error in those conditions. The iterate needs its derivatives; absent multipliers are zero.
  double measure(const Iterate& iterate);

  // These describe the iterate that was last measured.
  View gradient() const { return gradient_; }  // of the Lagrangian, without the bounds' multipliers
  View cost_gradient() const { return cost_gradient_; }
  const Weights& weights() const { return weights_; }
  double error_in_variable(Index j, double x) const;
  double error_in_multipliers() const { return error_in_multipliers_; }

 private:
  double error_in_variables(View x) const;
  double complementarity(const Iterate& iterate) const;

  const Problem& problem_;
  const Box& row_limits_;
  FirstDerivatives& first_;
  Weights weights_;
  View gradient_;
  View cost_gradient_;
  double divisor_ = 1;
  double error_in_multipliers_ = 0;
  Vector gradient_with_residuals_;
  Vector lagrangian_gradient_;
  Vector slopes_;
};

}  // namespace cordon
