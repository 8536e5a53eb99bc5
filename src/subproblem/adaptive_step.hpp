#pragma once

#include "subproblem/exact_step.hpp"
#include "subproblem/krylov_step.hpp"

namespace cordon {

// Factors the Hessian where that is cheap, and otherwise takes Lanczos steps for as long as those cost less.
// Unless full accuracy is asked for, it doubts indefinite models.
class AdaptiveStep final : public Subproblem {
 public:
  explicit AdaptiveStep(double accuracy);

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

  double accuracy_;
  ExactStep exact_;
  KrylovStep lanczos_;
  InverseDiagonal jacobi_;
  bool lanczos_was_slow_ = false;
  bool is_factoring_ = false;
  bool lanczos_was_dearer_ = false;
  double products_per_step_ = kInfinity;  // that cost as much as an exact step
};

}  // namespace cordon
