#pragma once

#include "curvature/dense_secant.hpp"
#include "curvature/partitioned_secant.hpp"
#include "methods/context.hpp"
#include "problem/derivatives/second_derivatives.hpp"

namespace cordon {

enum class LagrangianKind {
  exact,        // the user's second derivatives, or differences of gradients
  partitioned,  // SR1, function by function
  bfgs,         // damped, for the Lagrangian as a whole
};

// The Hessian of objective_weight * cost + y'c, or a model of it. Residuals enter by their Gauss-Newton
// matrix, with their own curvature only if that is asked for.
class LagrangianCurvature {
 public:
  LagrangianCurvature(Context& context, LagrangianKind kind, ResidualCurvature residuals);

  bool is_exact() const { return kind_ == LagrangianKind::exact; }
  // At the context's iterate. The matrix lasts until the next call.
  const SymmetricMatrix& hessian(double objective_weight, View multipliers);
  void learn(const Iterate& from, const Iterate& to, double objective_weight, View multipliers);
  // From now on, finds the curvature of the rows alone by differences of gradients. False if it was exact.
  bool refine_without_cost();

 private:
  void add_gauss_newton(double weight);
  DenseSecant& whole_secant(double objective_weight);

  Context& context_;
  LagrangianKind kind_;
  std::optional<HessianMatrix> exact_;
  std::optional<PartitionedSecant> partitioned_;
  // Restoration has a Lagrangian of its own, without the cost.
  std::optional<DenseSecant> with_cost_;
  std::optional<DenseSecant> without_cost_;
  SymmetricMatrix sum_;
  DenseMatrix weighted_jacobian_;
  DenseMatrix gram_;
  Vector loss_terms_;
  Vector step_;
  Vector change_;
  Vector work_;
};

}  // namespace cordon
