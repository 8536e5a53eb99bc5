#pragma once

#include "linalg/factors/cholesky.hpp"
#include "subproblem/secular_solver.hpp"
#include "subproblem/stored_hessian.hpp"

namespace cordon {

// The global minimizer, by Cholesky factorizations.
class ExactStep final : public Subproblem {
 public:
  explicit ExactStep(double accuracy, Indefinite indefinite = Indefinite::followed)
      : solver_(accuracy, indefinite) {}

  void pose(const QuadraticModel& model) override {
    cholesky_.attach(stored_.of(*model.hessian));
    solver_.pose(cholesky_, model.gradient, model.checkpoint);
  }
  Step solve(const Region& region, Span step) override { return solver_.solve(region, step); }

  const Cholesky& cholesky() const { return cholesky_; }
  Index factorizations() const { return solver_.factorizations(); }

 private:
  StoredHessian stored_;
  Cholesky cholesky_;
  SecularSolver solver_;
};

}  // namespace cordon
