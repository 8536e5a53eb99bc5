#include "methods/classical_constrained/feasible_start.hpp"

#include "methods/constrained/restoration.hpp"
#include "methods/shared/multipliers.hpp"

namespace cordon {
namespace {

bool is_strictly_inside(const Box& limits, View values) {
  constexpr double kLeastRoom = 1e-10;
  for (Index k = 0; k < std::ssize(values); ++k) {
    const double room = std::min(limits.room(k, values[k], -1), limits.room(k, values[k], 1));
    if (!limits.is_fixed(k) && room <= kLeastRoom * std::max(1.0, std::abs(values[k]))) return false;
  }
  return true;
}

bool is_strictly_inside(const Context& context, const Point& point) {
  return is_strictly_inside(context.problem.bounds, point.x) &&
         is_strictly_inside(context.evaluator.row_limits(), point.constraints);
}

// The shortest step that clears the linearized limits by a margin. As the margin falls, so does the share of
// it that the curvature of the rows takes back.
bool step_inside(const Context& context, LinearizedProgram& program, double margin, Span inside) {
  program.linearize(context.iterate);
  for (std::size_t k = 0; k < program.lower().size(); ++k) {
    const double inset = margin * std::min(1.0, program.upper()[k] - program.lower()[k]);
    program.lower()[k] += inset;
    program.upper()[k] -= inset;
  }
  if (!program.project()) return false;
  combine(inside, 1, context.iterate.point.x, 1, program.step());
  return true;
}

}  // namespace

bool move_into_feasible_set(Context& context, double tolerance) {
  if (context.iterate.point.violation <= tolerance) return true;
  LocalProblem local(context);
  StepProgram program(local);
  double radius = std::max(1.0, max_norm(context.iterate.point.x));
  if (!meet_linear_rows(local, program)) return false;
  if (context.iterate.point.violation > tolerance) restore_feasibility(local, program, tolerance, radius);
  return context.is_feasible();
}

bool move_strictly_inside(Context& context) {
  if (!move_into_feasible_set(context, context.feasibility_tolerance())) return false;
  context.require_derivatives();
  if (is_strictly_inside(context, context.iterate.point)) return true;
  LinearizedProgram program = program_for(context);
  Iterate inside = context.iterate;
  bool lacks_values = false;
  for (const double margin : {1e-1, 1e-2, 1e-3, 1e-4, 1e-6, 1e-8}) {
    if (!step_inside(context, program, margin, inside.point.x)) continue;
    if (!context.evaluator.evaluate(inside.point) || !context.first.evaluate(inside)) {
      lacks_values = true;
    } else if (is_strictly_inside(context, inside.point)) {
      context.iterate = std::move(inside);
      return true;
    }
  }
  if (lacks_values) return false;
  fail(Fault::unsupported,
       "the method needs a point strictly inside every inequality and bound, and found none; ",
       "give one as the start, or choose the method \"sqp\"");
}

}  // namespace cordon
