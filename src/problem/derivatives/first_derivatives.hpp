// The gradient and the Jacobians, from the user's callbacks where there are any and from differences
// elsewhere.
#pragma once

#include "problem/assembly.hpp"
#include "problem/derivatives/differences.hpp"

namespace cordon {

class FirstDerivatives {
 public:
  FirstDerivatives(Evaluator& evaluator, Storage storage, Differencing scheme, View start);

  // Chooses how Jacobians are stored, for a method that needs one way. Call it before any is evaluated.
  void require(Storage storage);

  // Sizes `out` on first use. The point needs its values only when something is differenced.
  bool evaluate(const Point& point, Derivatives& out);
  bool evaluate(Iterate& iterate);
  // The same at a point of which only x is known.
  bool evaluate_afresh(Point& point, Derivatives& out);

  // out = objective * g + Jr' residuals + Jc' constraints, whether the Jacobians are matrices or products.
  bool weighted_gradient(View x, const Derivatives& derivatives, const Weights& weights, Span out);
  // Products with a Jacobian, whether it is a matrix or not.
  bool residual_product(View x, const Derivatives& derivatives, Transpose op, View v, Span out);
  bool constraint_product(View x, const Derivatives& derivatives, Transpose op, View v, Span out);

  // On the tangent spaces at x, if there are manifolds.
  bool project(View x, const Derivatives& derivatives, Span v) const;

  // Null when nothing is differenced.
  Differences* differences() { return differences_ ? &*differences_ : nullptr; }
  // For a method that is about to end. If differences can be made more accurate at the iterate, evaluates its
  // derivatives again and returns true.
  bool refine_differences(Iterate& iterate);
  // Gives the iterate the best derivatives that can be had, since forward differences certify nothing, and
  // central ones only once their steps have been checked. False if they are undefined.
  bool evaluate_finally(Iterate& iterate);

 private:
  void plan_assemblies();
  void make_constraint_jacobian(Matrix& out) const;
  bool make_tangent(View x, Derivatives& out) const;
  void prepare(Derivatives& out);
  bool load(const VectorFunction& function, View x, const StackedAssembly& assembly, Matrix& out);

  Evaluator& evaluator_;
  const Problem& problem_;
  Storage storage_;
  bool stores_residuals_;  // as a Jacobian matrix
  bool stores_constraints_;
  Parts missing_;
  std::optional<Differences> differences_;
  std::optional<Layout> dense_residual_layout_;
  std::optional<Layout> dense_constraint_layout_;
  StackedAssembly residual_assembly_;
  StackedAssembly constraint_assembly_;
  bool is_assembled_ = false;
  Vector buffer_;
  Vector product_;
  Vector tangent_;
};

}  // namespace cordon
