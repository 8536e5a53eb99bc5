#pragma once

#include "linalg/factors/indefinite_factor.hpp"
#include "subproblem/stored_hessian.hpp"
#include "subproblem/subproblem.hpp"

namespace cordon {

// The global minimizer in the norm of |B| = F |eigenvalues| F', from B's symmetric indefinite factors
// (Goldfarb 1980; Gould and Nocedal 1998). In that norm the problem is diagonal, with curvatures of +-1, so
// one factorization serves every radius.
class BunchParlettStep final : public Subproblem {
 public:
  explicit BunchParlettStep(Pivoting pivoting) : pivoting_(pivoting) {}

  void pose(const QuadraticModel& model) override;
  Step solve(const Region& region, Span step) override;

 private:
  Pivoting pivoting_;
  StoredHessian stored_;
  IndefiniteFactor factor_;
  Vector roots_;  // of the magnitudes of the eigenvalues
  Vector curvatures_;
  Vector gradient_;
};

}  // namespace cordon
