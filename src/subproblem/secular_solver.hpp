#pragma once

#include "linalg/factors/symmetric_eigen.hpp"
#include "linalg/lanczos_process.hpp"
#include "linalg/workspace.hpp"
#include "subproblem/subproblem.hpp"

namespace cordon {

// The global minimizer, for any matrix whose shifts can be factored: the safeguarded iteration of Moré and
// Sorensen (1983) on the multiplier. Where solves are cheap beside factorizations, each factorization also
// serves a rational Krylov space, in which the secular equation is solved to high order.
class SecularSolver {
 public:
  explicit SecularSolver(double accuracy, Indefinite indefinite = Indefinite::followed)
      : accuracy_(accuracy), indefinite_(indefinite) {}

  void pose(ShiftedSystem& system, View gradient, const Checkpoint* checkpoint = nullptr);
  Step solve(const Region& region, Span step);

  Index factorizations() const { return factorizations_; }

 private:
  // The multiplier lies in [lower, upper].
  struct Bracket {
    double lower = 0;
    double upper = kInfinity;

    bool is_closed() const { return upper - lower <= 4 * kEpsilon * upper; }
    double interior() const {
      return std::max(std::sqrt(lower) * std::sqrt(upper), lower + 1e-3 * (upper - lower));
    }
  };

  bool factor(double shift);
  Bracket initial_bracket(const Region& region);
  double first_shift(const Bracket& bracket) const;
  Step unmodified(const Region& region, Span step) const;
  bool is_close_enough(const Region& region) const;
  bool reach_boundary_along(View direction, double curvature, const Region& region, double accuracy,
                            Span step, Step& result) const;
  double estimate_pole();
  bool solve_in_krylov_space(const Region& region, double& next, Span step, Step& result);
  double cautious_floor(const Region& region);
  bool improve_along_path(const Region& region, double floor, double& next, Span step, Step& result);
  bool examine(const Region& region, Bracket& bracket, double& next, Span step, Step& result);
  Step damp(double shift, Span step);
  Step search(const Region& region, Span step);
  Step settle(const Region& region, Bracket bracket, Span step);

  double accuracy_;
  Indefinite indefinite_;
  ShiftedSystem* system_ = nullptr;
  const Checkpoint* checkpoint_ = nullptr;
  View gradient_;
  double gradient_norm_ = 0;
  Index factorizations_ = 0;

  // What is known of this model, for any region.
  bool has_bounds_ = false;
  SpectrumBounds bounds_;
  double pole_ = -kInfinity;  // no smaller shift is positive definite
  double definite_from_ = kInfinity;
  bool is_factored_ = false;
  double shift_ = 0;
  Span shifted_step_;  // -inverse(B + shift I) g
  double length_ = 0;
  Span eigenvector_;
  bool has_eigenvector_ = false;
  double pole_error_ = kInfinity;   // of its last estimate
  double pole_margin_ = kInfinity;  // by which the next shift is to clear it

  double last_multiplier_ = 0;  // of the model before, if that was indefinite
  Span work_;
  Workspace workspace_;
  LanczosProcess process_;
  SymmetricEigen eigen_;
  Vector ritz_curvatures_;
  Vector ritz_gradient_;
  Vector ritz_step_;
  Vector coefficients_;
};

}  // namespace cordon
