// The tests that a solution passes. docs/statuses.md states them for users.
#pragma once

#include "problem/scaling.hpp"

namespace cordon {

struct Tolerances {
  double optimality = 1e-8;
  double feasibility = 1e-8;
  // A factor on `optimality` in the tests without units, for which a method is asked while it can go on.
  double margin = 1;
  bool is_last_word = false;  // once it cannot
};

// A point and its multipliers, in a scaled problem, where variable j has the size max(1, |x_j|).
struct Candidate {
  const Box& bounds;
  View x;
  double cost;
  View cost_gradient;
  View gradient;  // of the Lagrangian, without the bounds' multipliers
  const Box& limits;
  View rows;
  View multipliers;  // empty for zeros
  SubgradientError subgradient;
};

// What the candidate is judged against. Zero stands for no evidence, and never excuses an error.
struct Sizes {
  // For each entry of the Lagrangian's gradient:
  View terms;         // the sum of the magnitudes of the terms that make it up
  View couplings;     // the same for its rows, if each had the largest multiplier, whose error all share
  View first_slopes;  // its cost's part at the start

  View variations;  // its change when all variables move as far as they have been from zero
  View noise;       // its error, from rounding and differences
  // For each row:
  View row_terms;  // the sum of |J_ij x_j|
  View row_tolerances;

  double first_cost = 0;  // the size of the cost at the start
  double least_cost = 0;  // the least size that it counts with
  double cost_noise = 0;
  bool has_kinks = false;  // whose jumps the variations include, so that they are no curvature
};

// One test of one variable or row. They are listed in the order in which more evidence can settle them.
struct Shortfall {
  enum class Test { none, cancellation, gap, gain, complementarity, stationarity, feasibility };
  Test test = Test::none;
  Index index = 0;    // of a row for complementarity and feasibility, and else of a variable
  double excess = 1;  // the error over what is allowed
};

struct Certificate {
  double stationarity = 0;  // these two are in the user's units
  double violation = 0;
  double allowed_gap = 0;  // for the sum of the multipliers times their slacks
  Shortfall worst;         // the furthest from its test, among those of the last kind that fails

  double largest_excess = 1;  // among all kinds

  bool holds() const { return worst.test == Shortfall::Test::none; }
};

// `units` leads back to the user's units, in which the absolute tests are made. Null leaves those out.
// `uncancelled` gets the variables that fail the test of cancellation.
Certificate certify(const Candidate& candidate, const Sizes& sizes, const Tolerances& tolerances,
                    const Scaling* units, Indices* uncancelled = nullptr);

// By how much a row or an equation may miss. `terms` is the sum of |J_ij x_j|, `slopes` that of |J_ij|, and
// `first_size` the row's size at the start, or 1 if that was more, all scaled.
struct RowSize {
  double terms;
  double slopes;
  double first_size;
  double unit;
};
// While a method can go on, it is asked for a margin.
enum class Margin { wanted, waived };
double row_tolerance(const RowSize& row, double feasibility_tolerance, Margin margin);
double equation_tolerance(const RowSize& equation, double feasibility_tolerance, Margin margin);

// The error of a sum whose terms have this total magnitude. Each addition and each function of the C library
// adds up to an ulp, and a formula has a few dozen of those.
inline double rounding_of_terms(double terms) { return 32 * kEpsilon * terms; }

// The residuals of the absolute tests, in the units of their arguments.

// For a slope that pushes towards a bound at the distance `room`. The distance itself must vanish too, which
// pins down x where the multiplier is zero.
inline double stationarity_residual(double slope, double room) {
  return std::min(slope, room * std::max(1.0, slope));
}
// With rows, the terms of an entry do not vanish, and its error is relative to them.
inline double stationarity_residual(double slope, double room, double terms) {
  return slope * std::min(1.0, room) / std::max(1.0, terms);
}
inline double complementarity_residual(double multiplier, double slack) {
  return std::isinf(slack) ? multiplier : std::min(1.0, multiplier) * slack;
}
inline double subgradient_residual(const SubgradientError& error) {
  return std::max(error.gap / std::max(1.0, std::abs(error.value)), error.outside);
}
// The distance of a row from the limit that would justify the sign of its multiplier.
inline double slack_of(const Box& limits, Index i, double value, double multiplier) {
  return limits.is_fixed(i) || multiplier == 0 ? 0 : std::max(0.0, limits.room(i, value, multiplier));
}

}  // namespace cordon
