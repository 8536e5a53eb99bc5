#pragma once

#include "subproblem/cdt/linear_equations.hpp"

namespace cordon {

enum class TwoBallStatus {
  global,      // B + radius_multiplier I + residual_multiplier A'A is positive semidefinite, which proves it
  local,       // the step is feasible and as good as a local search finds, but that matrix is indefinite
  infeasible,  // the balls do not meet; the step is the one of least residual
};

struct TwoBallResult {
  TwoBallStatus status = TwoBallStatus::global;
  double radius_multiplier = 0;
  double residual_multiplier = 0;  // infinite when the residual has no room to spare
};

// The subproblem of Celis, Dennis and Tapia (1985), for any symmetric B:
//
//   minimize g'd + d'Bd / 2  subject to  |d| <= radius,  |c + A d| <= residual_limit.
//
// For each multiplier of the second ball the rest is a trust-region subproblem, whose residual falls as the
// multiplier rises. That leaves one equation in one unknown (Zhang 1992; Sun and Yuan 2006, (13.5.30)).
class TwoBallStep {
 public:
  // Where no global solution can be proved, each of two local searches takes at most so many steps.
  explicit TwoBallStep(int most_descents = kThoroughDescents) : most_descents_(most_descents) {}

  TwoBallResult solve(const QuadraticModel& model, LinearEquations& equations, double radius,
                      double residual_limit, Span step);

 private:
  static constexpr int kThoroughDescents = 300;

  struct Trial {
    double residual_multiplier = 0;
    double radius_multiplier = 0;
    double excess = 0;  // 1 - residual_limit / residual, which is nearly linear in the multiplier
    Vector step;
  };

  TwoBallResult solve_without_room(Span step);
  void try_multiplier(double multiplier, Trial& trial);
  bool search_multiplier();
  bool bracket_multiplier();
  double accuracy_of_excess() const;
  TwoBallResult search_locally(Span step);
  TwoBallResult descend_from(Span point);

  int most_descents_;
  QuadraticModel model_;
  LinearEquations* equations_ = nullptr;
  double radius_ = 0;
  double residual_limit_ = 0;
  StoredHessian stored_;
  const DenseMatrix* hessian_ = nullptr;
  DenseMatrix gram_;  // A'A
  Vector pull_;       // A'c
  double proximal_weight_ = 0;
  Vector proximal_gradient_;

  SymmetricMatrix lagrangian_hessian_;
  Vector lagrangian_gradient_;
  ExactStep exact_{kFullAccuracy};
  Trial outside_;  // of the second ball
  Trial inside_;
  Trial between_;
  Vector other_start_;
  SymmetricEigen eigen_;
};

}  // namespace cordon
