#pragma once

#include "curvature/compact_secant.hpp"
#include "curvature/dense_secant.hpp"
#include "curvature/loss_weights.hpp"
#include "curvature/partitioned_secant.hpp"
#include "linalg/composite_hessian.hpp"
#include "linalg/factors/symmetric_eigen.hpp"
#include "methods/context.hpp"
#include "problem/derivatives/second_derivatives.hpp"

namespace cordon {

// The Hessian of objective_weight * f + w'r + y'c, or a model of it: the sum of an exact part and a learnt
// one. Under a smooth loss w is its gradient, and the Gauss-Newton matrix is added.
class LagrangianHessian {
 public:
  enum class Secants { none, scalar, partitioned, damped_bfgs, bfgs, sr1, psb, limited_bfgs, limited_sr1 };
  struct Sources {
    // Given, or else by differences. Beside it, secants learn only the curvature of the residuals.
    std::optional<ResidualCurvature> exact;
    Secants secants = Secants::none;
    double first_scale = 1;  // of the identity from which they start
    Index memory = 0;
  };

  LagrangianHessian(Context& context, const Sources& sources);

  const Sources& sources() const { return sources_; }
  bool is_exact() const { return sources_.exact && sources_.secants == Secants::none; }
  String description() const;

  // Brings all that follows to the context's iterate.
  void evaluate(Weights weights);
  // The exact part alone, anywhere. False where it is undefined.
  bool evaluate_exact(const Iterate& at, const Weights& weights) { return exact_->evaluate(at, weights); }
  // Either may be null.
  const SymmetricMatrix* exact_part() const { return exact_ ? &exact_->matrix() : nullptr; }
  const SymmetricMatrix* learnt_part() const { return learnt_; }
  // With only one of those: the whole, in parts that keep a KKT matrix sparse, and as one matrix.
  const CompositeHessian& parts() const { return parts_; }
  const SymmetricMatrix& matrix();

  // From a step, at the weights of its end.
  void learn(const Iterate& from, const Iterate& to, Weights weights);
  void forget();

 private:
  Weights with_loss(const Point& point, Weights weights);
  void diagonalize_compact_matrix();

  Context& context_;
  Sources sources_;
  std::optional<HessianMatrix> exact_;
  std::shared_ptr<PartitionedSecant> partitioned_;
  std::shared_ptr<Curvature> secant_;
  const SymmetricMatrix* learnt_ = nullptr;
  CompositeHessian parts_;
  LossWeights loss_;
  SymmetricMatrix partitioned_sum_;
  SymmetricMatrix whole_;
  DenseMatrix weighted_jacobian_;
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
