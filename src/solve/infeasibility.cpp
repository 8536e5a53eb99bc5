#include "solve/infeasibility.hpp"

namespace cordon {

// Measures the projected gradient of the Euclidean norm of the violations.
bool is_least_violation(Context& context) {
  const Point& point = context.iterate.point;
  Vector excess(point.constraints.size());
  for (Index i = 0; i < std::ssize(excess); ++i)
    excess[i] = context.evaluator.row_limits().excess(i, point.constraints[i]);
  normalize(excess);
  Vector descent(point.x.size());
  if (!context.first.constraint_product(point.x, context.iterate.derivatives, Transpose::yes, excess,
                                        descent))
    return false;
  scale(descent, -1);
  context.problem.bounds.clip_step(point.x, descent);
  return max_norm(descent) <= std::sqrt(context.progress.goal().tolerance);
}

}  // namespace cordon
