#pragma once

#include "problem/problem.hpp"

namespace cordon {

inline bool has_warm_start(const Problem& problem) {
  const WarmStart& warm = problem.warm_start;
  return !warm.bound_multipliers.empty() || !warm.constraint_multipliers.empty() ||
         !warm.linear_multipliers.empty();
}

// One for each row, the nonlinear ones first. Those that the warm start lacks are zero.
inline Vector warm_row_multipliers(const Problem& problem) {
  Vector multipliers(problem.rows());
  copy(problem.warm_start.constraint_multipliers, multipliers);
  copy(problem.warm_start.linear_multipliers, Span(multipliers).subspan(problem.constraints.size));
  return multipliers;
}

}  // namespace cordon
