#pragma once

#include "subproblem/qp/constraint_table.hpp"

namespace cordon {

// The constraints along the line x + t p, and the objective's derivatives at t = 0.
struct SearchLine {
  std::span<const Activity> activities;
  View values;     // at x
  View rates;      // of change with t
  View penalties;  // for violating each; infinite if it may not be
  double slope = 0;
  double curvature = 0;
  double direction_length = 0;
  double point_size = 0;  // of x, which sets the rounding in the values
};

// Where a constraint meets one of its limits.
struct Breakpoint {
  Index constraint = 0;
  Activity side = Activity::inactive;    // if it is held there
  Activity beyond = Activity::inactive;  // if it passes
  double step = 0;
  double padded_step = 0;   // to a limit that is moved away by the tolerance; zero at a degenerate point
  double virtual_step = 0;  // which orders the breakpoints of a degenerate point
};

struct LineMinimum {
  double step = 0;  // infinite if the objective falls without end
  std::span<const Breakpoint> passed;
  const Breakpoint* blocking = nullptr;
};

// Finds the first minimizer along a line of a quadratic plus penalties: the ratio test, which may pass the
// limits of many elastic rows in one step.
//
// Among near ties it prefers the constraint that is met most steeply (Harris 1973). At a degenerate point,
// where steps have no length, each limit is given a scrambled virtual distance and the steps are taken in
// those alone (after Wolfe 1963). The virtual objective then falls at every step, so no working set can come
// back.
class BreakpointSearch {
 public:
  explicit BreakpointSearch(const ConstraintTable& table) : table_(table) {}

  // A limit may be overrun by `tolerance`, plus rounding.
  void reset(double tolerance);
  double allowance(Index k, double point_size) const;

  // The result is valid until the next call.
  LineMinimum minimize(const SearchLine& line);
  // To be called when the step is taken.
  void advance(const LineMinimum& minimum, View rates);

 private:
  void collect(const SearchLine& line);
  void consider(const SearchLine& line, Index k, Activity side, Activity beyond);
  void place_virtual_limits(std::span<const Activity> activities);

  const ConstraintTable& table_;
  double tolerance_ = 0;
  double farthest_ = 0;  // no breakpoint beyond this step can matter
  List<Breakpoint> breakpoints_;
  bool stalled_ = false;
  Vector scrambled_;
  Vector virtual_lower_;  // measured from the constraint's value
  Vector virtual_upper_;
};

}  // namespace cordon
