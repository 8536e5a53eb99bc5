// Second derivatives on manifolds.
#pragma once

#include "curvature/curvature.hpp"
#include "problem/problem.hpp"

namespace cordon {

// P (B + W) P on the tangent spaces, for the projection P and the manifolds' own curvature W. Across them it
// is a positive multiple of I, so that no step leaves them.
class TangentHessian final : public SymmetricOperator {
 public:
  explicit TangentHessian(const Manifolds& manifolds) : manifolds_(manifolds) {}

  // W is added only to the user's own second derivatives: changes of tangent gradients already include it.
  const TangentHessian& assign(const SymmetricOperator& ambient, bool is_given, const Iterate& iterate);

  Index size() const override { return ambient_->size(); }
  // Gives zeros where a manifold's callback has no value.
  void apply(View v, Span out) const override;

 private:
  const Manifolds& manifolds_;
  const SymmetricOperator* ambient_ = nullptr;
  View x_;
  View normal_gradient_;  // empty without W
  double normal_curvature_ = 1;
  mutable Vector tangent_;
};

// Any source of curvature, on the manifolds. Secants are carried to the iterate by projection.
class TangentCurvature final : public Curvature {
 public:
  TangentCurvature(Curvature& ambient, const Manifolds& manifolds, const Iterate& iterate)
      : ambient_(ambient), manifolds_(manifolds), iterate_(iterate), hessian_(manifolds) {}

  const SymmetricOperator& hessian_at(const Iterate& iterate) override {
    return hessian_.assign(ambient_.hessian_at(iterate), ambient_.is_given(), iterate);
  }
  bool is_exact() const override { return ambient_.is_exact(); }
  bool learns() const override { return ambient_.learns(); }
  void restart(double scale) override { ambient_.restart(scale); }
  void learn(Secant secant) override;
  void learn_from_value(View step, double error) override { ambient_.learn_from_value(step, error); }

 private:
  Curvature& ambient_;
  const Manifolds& manifolds_;
  const Iterate& iterate_;
  TangentHessian hessian_;
  Vector step_;
};

}  // namespace cordon
