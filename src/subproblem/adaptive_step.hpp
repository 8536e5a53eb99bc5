#pragma once

#include "subproblem/exact_step.hpp"
#include "subproblem/krylov_step.hpp"

namespace cordon {

// Factors the Hessian where that is cheap, and otherwise takes Lanczos steps for as long as those cost less.
// Unless full accuracy is asked for, it doubts indefinite models.
class AdaptiveStep final : public Subproblem {
 public:
  // The eigenvalues of a quasi-Newton matrix lie in a few clusters, so that Lanczos steps get the first
  // chance even if it is dense.
  enum class Spectrum { unknown, clustered };

  explicit AdaptiveStep(double accuracy, Spectrum spectrum = Spectrum::unknown);

  void pose(const QuadraticModel& model) override;
  Step solve(const Region& region, Span step) override;

 private:
  // Jacobi's preconditioner, scaled so that lengths keep their size.
  class InverseDiagonal final : public SymmetricOperator {
   public:
    void assign(const SymmetricMatrix& matrix);
    Index size() const override { return std::ssize(entries_); }
    void apply(View v, Span out) const override;

   private:
    Vector entries_;
  };

  bool prefers_factors(const SymmetricMatrix& matrix);

  double accuracy_;
  Spectrum spectrum_;
  ExactStep exact_;
  KrylovStep lanczos_;
  InverseDiagonal jacobi_;
  bool lanczos_was_slow_ = false;
  bool is_factoring_ = false;
  bool lanczos_was_dearer_ = false;
  double products_per_step_ = kInfinity;  // that cost as much as an exact step
};

}  // namespace cordon
