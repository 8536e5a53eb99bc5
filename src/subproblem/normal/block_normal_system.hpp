#pragma once

#include "linalg/blocks/block_normal_solver.hpp"
#include "subproblem/normal/normal_system.hpp"

namespace cordon {

// For a Jacobian in blocks, without extra terms. The scales, and the face, only change the shifts.
class BlockNormalSystem final : public DecoupledNormalSystem {
 public:
  BlockNormalSystem(const GaussNewtonHessian& hessian, ReducedSolver kind, Team& team);

  void restrict_to(View free) override { free_ = free, is_factored_ = false; }
  bool factor(double shift) override;
  void solve(Span b) const override;
  SpectrumBounds spectrum_bounds() override;
  double solves_per_factorization() const override { return solver_.solves_per_factorization(); }

  // In a few words.
  std::string_view description() const;

 private:
  mutable BlockNormalSolver solver_;
  Vector shifts_;
};

}  // namespace cordon
