#include "constrained/oscillator_blocks.hpp"

namespace cordon::bench {

Result solve_oscillator_from_blocks(Index variables) {
  const Index steps = variables / 3 - 1;
  const double h = 10.0 / static_cast<double>(steps);

  // Step k owns the variables p, v and u, in that order.
  Vector lower{1, 0, -1};
  Vector upper{1, 0, 1};
  for (Index k = 0; k < steps; ++k) {
    lower.insert(lower.end(), {-kInfinity, -0.4, -1});
    upper.insert(upper.end(), {kInfinity, kInfinity, 1});
  }
  Vector start(lower.size());
  start[0] = 1;

  Problem problem(std::ssize(start));
  problem.set_bounds(lower, upper);
  problem.add_objective(
      "effort", problem.size(), [](Index j) { return j; }, [h](auto x) { return h * x[0] * x[0]; });
  // A block's Hessian is dense, so the terms in u and in the next v are blocks of their own.
  problem.add_constraints(
      "velocity", steps, [](Index k) { return runs<2>(3 * k); },
      [h](auto x) { return -x[1] - h * ((1 - x[0] * x[0]) * x[1] - x[0]); });
  problem.add_to_constraints(
      "force and next velocity", 2 * steps, [](Index k) { return k / 2 * 3 + 2 + k % 2 * 2; },
      [](Index k) { return k / 2; }, [h](auto x, Index k) { return (k % 2 == 0 ? -h : 1) * x[0]; });

  Indices rows;
  Indices cols;
  Vector coefficients;
  for (Index k = 0; k < steps; ++k) {
    rows.insert(rows.end(), 3, k);
    cols.insert(cols.end(), {3 * k, 3 * k + 1, 3 * k + 3});
    coefficients.insert(coefficients.end(), {-1, -h, 1});
  }
  problem.set_linear_constraints(steps, Vector(steps), Vector(steps), Pattern::coordinate(rows, cols),
                                 coefficients);
  return problem.solve(start);
}

}  // namespace cordon::bench
