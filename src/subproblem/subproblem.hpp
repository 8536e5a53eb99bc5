// Minimizing the model g's + s'Bs / 2 within a region.
#pragma once

#include <functional>

#include "linalg/operator.hpp"
#include "subproblem/region.hpp"

namespace cordon {

// Called between long pieces of work. It may throw, to end the solve.
using Checkpoint = std::function<void()>;

// What it refers to must stay as it is until the next model is posed.
struct QuadraticModel {
  const SymmetricOperator* hessian = nullptr;
  View gradient;
  // Iterative solvers stop at this residual, relative to the gradient.
  double forcing = 0;
  // Applies the inverse of M. The solvers that take one measure steps in the norm of M.
  const SymmetricOperator* preconditioner = nullptr;

  // For the solvers that say so: steps are D t for D = diag(scales), the region limits t, and t sees the
  // Hessian D B D + diag(shifts). A scale of zero holds its variable still. Empty views change nothing.
  View scales;
  View shifts;
  // For the solvers of bound constraints: the point from which the step is taken.
  View position;
  const Checkpoint* checkpoint = nullptr;

  // The decrease from 0 to s.
  double decrease(View s, Span work) const {
    return -dot(gradient, s) - hessian->curvature_along(s, work) / 2;
  }
};

struct Step {
  double length = 0;      // in the norm of the region
  double decrease = 0;    // that the model predicts; a regularizing term does not count
  double multiplier = 0;  // of the region, where the solver has one
  bool on_boundary = false;
  double slope = 0;  // of the merit along the step; set by the method that proposes it
};

// The global minimizer of an indefinite model spends the whole radius on its one most negative direction,
// where the model is least to be believed. A method does better to keep the multiplier well clear of that
// eigenvalue, and to take the shorter step, which gains in every direction.
enum class Indefinite { followed, doubted };

class Subproblem : public Recyclable {
 public:
  virtual ~Subproblem() = default;
  virtual void pose(const QuadraticModel& model) = 0;
  // May be called for many regions, and reuses what earlier calls for the same model found.
  virtual Step solve(const Region& region, Span step) = 0;
};

// The relative accuracy of a step that a method asks for, and of one that is an answer in itself.
inline constexpr double kStepAccuracy = 0.01;
inline constexpr double kFullAccuracy = 1e-13;

}  // namespace cordon
