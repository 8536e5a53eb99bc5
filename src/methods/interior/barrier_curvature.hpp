#pragma once

#include "curvature/compact_secant.hpp"
#include "curvature/loss_weights.hpp"
#include "linalg/composite_hessian.hpp"
#include "linalg/factors/symmetric_eigen.hpp"
#include "methods/interior/interior_point.hpp"
#include "problem/derivatives/second_derivatives.hpp"

namespace cordon {

// The Hessian of objective_weight * cost + y'c, or a model of it, in parts that keep a KKT matrix sparse.
// Residuals enter by their Jacobian, and by their own curvature too if the user gives that.
class BarrierCurvature {
 public:
  // The context's iterate needs its derivatives.
  BarrierCurvature(Context& context, const InteriorSettings& settings);

  const CompositeHessian& hessian() const { return hessian_; }
  bool is_exact() const { return exact_.has_value(); }
  std::string_view name() const { return name_; }

  // Brings hessian() to the context's iterate.
  void evaluate(double objective_weight, View multipliers);
  // Learns from the step that led to the context's iterate.
  void learn(const Iterate& previous, double objective_weight, View multipliers);
  // Makes an approximation start afresh.
  void forget();

 private:
  void use_secant(InteriorCurvature kind, Index memory);
  void diagonalize_compact_matrix();

  Context& context_;
  CompositeHessian hessian_;
  std::string_view name_;
  std::optional<HessianMatrix> exact_;
  std::unique_ptr<Curvature> secant_;
  LossWeights loss_;
  Vector step_;
  Vector change_;
  Vector work_;

  // For a limited-memory matrix, whose correction W M W' is rewritten as weighted rows.
  const CompactMatrix* compact_ = nullptr;
  SymmetricEigen eigen_;
  Matrix compact_rows_;
  Vector compact_weights_;
};

}  // namespace cordon
