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
  problem.add_constraints(
      "velocity", steps, [](Index k) { return runs<3, 1>(3 * k, 3 * k + 4); },
      [h](auto x) {
        const auto& [p, v, u, next_v] = x;
        return next_v - v - h * ((1 - p * p) * v - p + u);
      });
  problem.add_constraints(
      "position", steps, [](Index k) { return runs<2, 1>(3 * k, 3 * k + 3); },
      [h](auto x) { return x[2] - x[0] - h * x[1]; });
  return problem.solve(start);
}

}  // namespace cordon::bench
