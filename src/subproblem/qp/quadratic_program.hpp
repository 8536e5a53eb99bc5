// The problem that every solver of this folder takes, and the answer that it gives.
#pragma once

#include "linalg/matrix.hpp"

namespace cordon {

//   minimize    g'x + x'Hx / 2 + sum of penalties[i] * (distance of row i from its limits)
//   subject to  lower <= x <= upper,   row_lower <= A x <= row_upper for the rows of infinite penalty
//
// A row of finite penalty is called elastic. A missing limit is infinite, and no lower limit exceeds its
// upper one. The description owns nothing.
struct QuadraticProgram {
  const SymmetricMatrix* hessian = nullptr;  // null in a linear program
  View gradient;
  View lower;
  View upper;
  const Matrix* rows = nullptr;  // may be null when there are none
  View row_lower;
  View row_upper;
  View penalties;  // empty when no row is elastic

  Index variable_count() const { return std::ssize(gradient); }
  Index row_count() const { return std::ssize(row_lower); }
  double penalty(Index row) const { return penalties.empty() ? kInfinity : penalties[row]; }
};

enum class QpStatus {
  optimal,     // a local minimizer, which is global when H is positive semidefinite
  infeasible,  // the multipliers are nonzero on a set of constraints that contradict each other
  unbounded,
  iteration_limit,
  not_convex,  // the method needs more curvature than H has
};

// How a bound or a row stands to its limits. An equality that is held counts as at_lower.
enum class Activity : std::uint8_t { inactive, at_lower, at_upper, below, above };

constexpr bool is_held(Activity activity) {
  return activity == Activity::at_lower || activity == Activity::at_upper;
}

constexpr bool is_violated(Activity activity) {
  return activity == Activity::below || activity == Activity::above;
}

// At a minimizer g + H x + A' row_multipliers + bound_multipliers = 0, so a multiplier is positive at an
// upper limit. That of an elastic row is no larger than its penalty.
struct QpSolution {
  Vector x;
  Vector bound_multipliers;
  Vector row_multipliers;
  List<Activity> activities;  // of the bounds, then of the rows; empty from a method that has none
  double objective = 0;       // g'x + x'Hx / 2, without the penalties
  Index iterations = 0;
};

// The distance of a value from an interval.
constexpr double excess(double value, double lower, double upper) {
  return std::max({0.0, lower - value, value - upper});
}

// g'x + x'Hx / 2. `work` has the size of x and is overwritten.
inline double quadratic_value(const QuadraticProgram& program, View x, Span work) {
  const double curvature = program.hessian != nullptr ? program.hessian->curvature_along(x, work) : 0;
  return dot(program.gradient, x) + curvature / 2;
}

}  // namespace cordon
