#pragma once

#include "problem/losses/nonsmooth_losses.hpp"
#include "subproblem/composite/program_builder.hpp"

namespace cordon {

// A separable loss with each |t| replaced by s(t, mu) = mu ln(2 + exp(t / mu) + exp(-t / mu)), which is
// smooth and exceeds it by at most mu ln 4: Yuan (2015), (5.15).
class SmoothedLoss {
 public:
  SmoothedLoss(const SeparableLoss& loss, double mu) : mu(mu), loss_(loss) {}

  Taylor term(double residual) const;
  double value(View residuals) const;

  // Takes the derivatives at these residuals.
  void expand(View residuals, const Matrix& jacobian);
  View slopes() const { return slopes_; }
  View curvatures() const { return curvatures_; }
  // J' diag(curvatures) J, which is sparse if J is.
  const SymmetricMatrix& gram() const { return *gram_; }

  double mu;

 private:
  void prepare(const Matrix& jacobian);

  const SeparableLoss& loss_;
  Vector slopes_;
  Vector curvatures_;
  SparsePattern rows_;  // of J
  Indices slots_;       // in J, of each entry of rows_
  MatrixWriter<SymmetricMatrix> writer_;
  const SymmetricMatrix* gram_ = nullptr;
};

}  // namespace cordon
