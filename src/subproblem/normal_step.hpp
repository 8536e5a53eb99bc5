#pragma once

#include "curvature/gauss_newton_hessian.hpp"
#include "linalg/cholesky.hpp"
#include "subproblem/secular_solver.hpp"

namespace cordon {

// The shifts of a formed Gauss-Newton matrix, on a face. Cholesky factors serve while they are accurate
// enough; after that a dense problem is solved from the pivoted triangle of J, which squares no condition
// number. Dense rows come in by the Sherman-Morrison-Woodbury formula.
class NormalSystem final : public ShiftedSystem {
 public:
  explicit NormalSystem(const GaussNewtonHessian& hessian) : hessian_(hessian) {}

  // `free` has 0 or 1 for each variable, or is empty. A held variable is decoupled.
  void restrict_to(View free);

  Index size() const override { return hessian_.size(); }
  void apply(View v, Span out) const override;
  bool factor(double shift) override;
  void solve(Span b) const override;
  SpectrumBounds spectrum_bounds() override;
  double solves_per_factorization() const override { return cholesky_.solves_per_factorization(); }

  bool is_factored() const { return is_factored_; }

 private:
  bool is_held(Index j) const { return !free_.empty() && free_[j] == 0; }
  bool may_use_triangle() const;
  bool is_cholesky_accurate() const;
  void pivot_triangle();
  bool factor_dense_rows();
  void solve_with_dense_rows(Span b) const;

  const GaussNewtonHessian& hessian_;
  View free_;
  const SymmetricMatrix* matrix_ = nullptr;
  SymmetricMatrix face_matrix_;
  double largest_diagonal_ = 0;
  double shift_ = 0;  // with the floor that keeps a singular matrix definite
  bool is_factored_ = false;
  Cholesky cholesky_;
  DenseCholesky dense_cholesky_;

  bool uses_triangle_ = false;
  bool is_rank_deficient_ = false;
  DenseMatrix stacked_;
  PivotedQr pivoted_;
  RowReduction shifted_;

  DenseMatrix face_rows_;    // U
  DenseMatrix solved_rows_;  // inverse(A) U
  DenseMatrix capacitance_;
  DenseCholesky capacitance_factor_;
  mutable Vector coefficients_;
  mutable Vector work_;
  mutable Vector residual_;
};

// The global minimizer of a Gauss-Newton model: the step of Levenberg and Marquardt in Moré's (1978) form.
// Every model's Hessian must be the given one. Its scales must be 0 or 1, and it may have no shifts.
class NormalStep final : public Subproblem {
 public:
  explicit NormalStep(const GaussNewtonHessian& hessian)
      : system_(hessian), solver_(kStepAccuracy, Indefinite::doubted) {}

  void pose(const QuadraticModel& model) override;
  Step solve(const Region& region, Span step) override;

  // Overwrites a gradient with its step for a given multiplier, or else for about that of the last step.
  bool solve_damped(Span v, std::optional<double> multiplier = {});

 private:
  void hold(Span v) const;

  NormalSystem system_;
  SecularSolver solver_;
  View free_;
  Vector gradient_;
};

}  // namespace cordon
