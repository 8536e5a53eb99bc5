#pragma once

#include "curvature/dense_secant.hpp"

namespace cordon {

// Keeps both the BFGS and the SR1 matrix, and offers the one that has been predicting the steps better.
// SR1 converges to the Hessian, indefinite or not, where that changes slowly; BFGS is the steadier elsewhere.
class HybridSecant final : public Curvature {
 public:
  explicit HybridSecant(Index n) : bfgs_(n, bfgs_formula()), sr1_(n, sr1_formula()), change_(n), work_(n) {}

  const SymmetricMatrix& matrix() { return leader().matrix(); }

  const SymmetricOperator& hessian_at(const Iterate& /*iterate*/) override { return matrix(); }
  bool learns() const override { return true; }
  void restart(double scale) override;
  void learn(Secant secant) override;
  void learn_from_value(View step, double error) override;

 private:
  DenseSecant& leader() { return sr1_lead_ > 0 ? sr1_ : bfgs_; }

  DenseSecant bfgs_;
  DenseSecant sr1_;
  double sr1_lead_ = 0;
  Vector change_;
  Vector work_;
};

}  // namespace cordon
