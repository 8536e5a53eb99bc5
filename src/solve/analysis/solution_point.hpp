#pragma once

#include "solve/solve.hpp"

namespace cordon {

// One entry for each variable, each bound and each row: of c, and then of A.
struct KktVector {
  Vector variables;
  Vector bounds;
  Vector rows;

  explicit KktVector(const Problem& problem)
      : variables(problem.n), bounds(problem.n), rows(problem.rows()) {}
};

// A solution, evaluated anew in the units of its solve, with the best first derivatives that can be had.
class SolutionPoint {
 public:
  // Throws unless the problem is smooth, has its Jacobians as matrices, and still has that cost there.
  SolutionPoint(const Problem& problem, const Options& options, const Result& solution, const Scaling& units);

  Context& context() { return machinery_.context; }

  // Slopes at a fixed x and fixed multipliers, in the user's units.
  struct ParameterSlopes {
    Vector gradient;  // of the Lagrangian
    Vector rows;
    double cost = 0;
  };
  // By differences along this change of the problem's parameters, which are put back afterwards.
  ParameterSlopes slopes_along(View direction);

 private:
  bool measure_change(View direction, double step, ParameterSlopes& change);

  Iterate iterate_;
  Machinery machinery_;
  Vector gradient_;  // of the Lagrangian
  double slope_size_ = 1;
  Iterate moved_;
};

}  // namespace cordon
