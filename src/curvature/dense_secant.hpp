#pragma once

#include "curvature/curvature.hpp"
#include "curvature/secant_updates.hpp"

namespace cordon {

// A dense quasi-Newton matrix.
class DenseSecant final : public Curvature {
 public:
  DenseSecant(Index n, SecantFormula formula);

  const SymmetricMatrix& matrix() const { return matrix_; }
  // Goes on from a matrix that already has the right scale.
  void start_from(const SymmetricMatrix& matrix) {
    matrix.copy_to(matrix_.dense());
    is_sized_ = true;
  }
  void rescale(double factor) { scale(matrix_.values(), factor); }

  const SymmetricOperator& hessian_at(const Iterate& /*iterate*/) override { return matrix_; }
  bool learns() const override { return true; }
  void restart(double scale) override;
  void learn(Secant secant) override;
  void learn_from_value(View step, double error) override;

 private:
  SecantFormula formula_;
  SymmetricMatrix matrix_;
  bool is_sized_ = false;
  Vector product_;
  Vector residual_;
};

// B = I, whatever happens.
class IdentityCurvature final : public Curvature, SymmetricOperator {
 public:
  explicit IdentityCurvature(Index n) : n_(n) {}
  const SymmetricOperator& hessian_at(const Iterate& /*iterate*/) override { return *this; }

 private:
  Index size() const override { return n_; }
  void apply(View v, Span out) const override { copy(v, out); }

  Index n_;
};

}  // namespace cordon
