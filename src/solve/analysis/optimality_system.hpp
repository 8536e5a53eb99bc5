#pragma once

#include "linalg/kkt/kkt_system.hpp"
#include "problem/derivatives/second_derivatives.hpp"
#include "solve/analysis/active_limits.hpp"
#include "solve/analysis/solution_point.hpp"

namespace cordon {

// The first-order conditions, linearized at a solution (Fiacco 1976), and factored once:
//
//   [ H  E'  J' ] [ dx ]   [ variables ]
//   [ E         ] [ dz ] = [ bounds    ]
//   [ J         ] [ dy ]   [ rows      ]
//
// H is the Hessian of the Lagrangian. E and J are the strongly active bounds and rows; the multipliers of the
// others do not change.
class OptimalitySystem {
 public:
  // The context's iterate must be measured. Throws unless H is positive definite along the active limits.
  explicit OptimalitySystem(Context& context);

  // Overwrites the right side with the solution, both in the user's units.
  void solve(KktVector& b);

  const ActiveLimits& active() const { return active_; }
  bool has_dependent_rows() const { return has_dependent_rows_; }
  // Whether H has the row and column of this variable.
  bool knows(Index j) const { return !matrix_.is_differenced() || !context_.problem.bounds.is_fixed(j); }

 private:
  void evaluate_hessian();
  void hold_active_limits();
  void factor();
  KktInertia factor_with(double primal_share, double dual_share);
  bool are_rows_dependent();
  std::optional<Index> find_flat_variable(double least_share);

  Context& context_;
  Index n_;
  HessianMatrix matrix_;
  Vector loss_curvatures_;
  CompositeHessian hessian_;
  Vector curvatures_;   // the sizes of H's diagonal, with positive ones in place of zeros
  Vector compliances_;  // of each active row: about its entry of J H^-1 J'
  ActiveLimits active_;
  Matrix active_rows_;  // with zeros for the others
  std::optional<KktSystem> system_;
  bool has_dependent_rows_ = false;
  Vector work_;
  Vector product_;
};

}  // namespace cordon
