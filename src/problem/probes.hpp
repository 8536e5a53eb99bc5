// Evidence for the certificate that takes a few evaluations around an iterate.
#pragma once

#include "problem/derivatives/gradient_probe.hpp"

namespace cordon {

// How far from zero a variable has been. Its unit may be far larger, and stands in only if it started at
// zero.
inline double extent(double first_x, double x) {
  return std::max(first_x > 0 ? std::min(1.0, first_x) : 1, std::abs(x));
}

// All concern the Lagrangian with these weights, whose gradient at the iterate is `gradient`. Where the
// problem has no value they leave their outputs as they are.
class Probes {
 public:
  Probes(Evaluator& evaluator, FirstDerivatives& first, const Iterate& iterate, const Weights& weights,
         View gradient);

  // Raises each entry to the change of that entry of the gradient, per move of all variables by their
  // extents.
  void measure_variations(int seed, View first_x, Span variations);
  // The same for a move by a few ulps, which leaves only noise.
  void measure_noise(int seed, Span noise);
  // Adds the magnitudes of the Hessian's diagonal, from moves in proportion to the variables: of each alone,
  // or else, for an upper estimate, of all at once.
  void add_curvatures(bool moves_each_alone, Span curvatures);
  // Moves these variables downhill, first as far as should gain `least_gain`, and then further for as long as
  // the gain keeps pace. Returns the lengths of the last moves that did; none if the first failed.
  Vector follow_slopes(const Indices& variables, double least_gain);

  // Whether the residuals seem to have single precision.
  bool are_residuals_coarse();
  // The change of the objective plus that of the residuals, when these variables move by a tenth of their
  // sizes.
  double measure_effect(const Indices& variables);

 private:
  void raise_to_change(int seed, double share, View first_x, double divisor, Span out);
  bool measure_change();

  double merit(const Point& point) const;

  Evaluator& evaluator_;
  const Box& bounds_;
  const Iterate& iterate_;
  Weights weights_;
  View gradient_;
  GradientProbe probe_;
  bool is_centred_;
  Vector change_;
};

}  // namespace cordon
