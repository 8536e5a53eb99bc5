#pragma once

#include "linalg/composite_hessian.hpp"
#include "linalg/kkt/refinement.hpp"

namespace cordon {

// Linear systems in
//
//   [ H + diag(p)      A'    ]
//   [      A       -diag(d)  ]
//
// for d >= 0. Each weighted row of H becomes a further row of the matrix, so dense rows and columns cost one
// row of the factor each. The pattern is analysed once.
class KktSystem {
 public:
  // H and A must outlive the system, and keep their patterns. A variable that is `held` gets a zero in every
  // solution; the list may be empty.
  KktSystem(const CompositeHessian& hessian, const Matrix& rows, const List<bool>& held = {},
            KktFactorMaker make_factor = make_kkt_factor);

  // Reads the values of H and A. `diagonal` is p, then d. Without `has_hessian`, H counts as zero.
  KktInertia factor(View diagonal, bool has_hessian = true);
  // Overwrites b with the solution, after a factorization of the right inertia. Returns the relative
  // residual.
  double solve(Span b, double accuracy = kFineAccuracy);
  double solves_per_factorization() const { return factor_->solves_per_factorization(); }

 private:
  Index assemble_diagonal(View diagonal, bool has_hessian);
  void assemble_and_equilibrate(bool has_hessian);

  double solve_scaled(View b, double accuracy);

  const CompositeHessian& hessian_;
  const Matrix& rows_;
  Index variables_;
  List<char> held_;
  Indices held_list_;
  KktFactorMaker make_factor_;
  SymmetricMatrix matrix_;  // scaled on both sides

  Vector scales_;
  Vector work_;
  Index wanted_negative_ = 0;
  std::unique_ptr<KktFactor> factor_;

  Refinement refinement_;
};

}  // namespace cordon
