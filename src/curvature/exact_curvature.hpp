// The objective's own Hessian.
#pragma once

#include "curvature/curvature.hpp"
#include "problem/second_derivatives.hpp"

namespace cordon {

class MatrixCurvature final : public Curvature {
 public:
  MatrixCurvature(Evaluator& evaluator, FirstDerivatives& first, Storage storage)
      : hessian_(evaluator, first, storage) {}

  // Before the first evaluation, this shows the pattern.
  const SymmetricMatrix& matrix() const { return hessian_.matrix(); }

  // Where the Hessian is undefined it is zero, and the region alone guards a linear model.
  const SymmetricOperator& hessian_at(const Iterate& iterate) override {
    hessian_.evaluate(iterate);
    return hessian_.matrix();
  }
  bool is_exact() const override { return true; }

 private:
  HessianMatrix hessian_;
};

class ProductCurvature final : public Curvature {
 public:
  ProductCurvature(Evaluator& evaluator, FirstDerivatives& first) : products_(evaluator, first) {}

  const SymmetricOperator& hessian_at(const Iterate& iterate) override {
    products_.move_to(iterate);
    return products_;
  }
  bool is_exact() const override { return true; }

 private:
  HessianProducts products_;
};

}  // namespace cordon
