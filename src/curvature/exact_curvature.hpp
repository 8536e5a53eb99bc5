// The objective's own Hessian.
#pragma once

#include "curvature/curvature.hpp"
#include "problem/derivatives/second_derivatives.hpp"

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
  bool is_given() const override { return !hessian_.is_differenced(); }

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
  bool is_given() const override { return !products_.is_differenced(); }

 private:
  HessianProducts products_;
};

// Starts with products. If conjugate gradients take so many that a search for the Hessian's pattern is cheap
// beside them, makes that search, and from then on builds a sparse matrix from a few products an iterate.
class DiscoveringCurvature final : public Curvature {
 public:
  DiscoveringCurvature(Evaluator& evaluator, FirstDerivatives& first)
      : evaluator_(evaluator), first_(first), products_(evaluator, first) {}

  // Searches now. True if the Hessian is sparse, and can be built from at most this many products.
  bool discover(const Iterate& iterate, Index most_products);

  const SymmetricOperator& hessian_at(const Iterate& iterate) override;
  bool is_exact() const override { return true; }

 private:
  Index products_so_far() const { return evaluator_.counts().products + evaluator_.counts().gradients; }

  Evaluator& evaluator_;
  FirstDerivatives& first_;
  HessianProducts products_;
  std::optional<HessianMatrix> matrix_;
  bool has_searched_ = false;
  Index products_before_ = 0;
};

}  // namespace cordon
