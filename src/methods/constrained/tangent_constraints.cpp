#include "methods/constrained/tangent_constraints.hpp"

#include "methods/constrained/step_program.hpp"

namespace cordon {
namespace {

// As multiples of the gradient: a term of J'y that is suspect, and the price of violating a row.
constexpr double kSuspectForce = 1e3;
constexpr double kElasticPrice = 10;
constexpr double kCrossingRadius = 0.01;

}  // namespace

bool rests_on_tangent_constraints(Context& context) {
  const Iterate& iterate = context.iterate;
  if (!iterate.has_derivatives || !context.is_feasible()) return false;
  const Matrix& jacobian = iterate.derivatives.constraint_jacobian;
  double largest_force = 0;
  jacobian.for_each([&](Index i, Index j, Index slot) {
    if (i >= context.problem.constraints.size || context.problem.bounds.is_fixed(j)) return;
    largest_force =
        std::max(largest_force, std::abs(iterate.constraint_multipliers[i] * jacobian.values()[slot]));
  });
  return largest_force > kSuspectForce * std::max(1.0, max_norm(context.kkt.cost_gradient()));
}

bool step_across_tangent_constraints(Context& context) {
  LocalProblem local(context, local_settings(context.problem, CurvatureKind::automatic));
  StepProgram program(local);
  program.solve({.gradient = local.gradient(),
                 .radius = kCrossingRadius,
                 .penalty = kElasticPrice * max_norm(local.gradient())});
  return local.try_step(program.step()) && local.trial().cost < local.point().cost &&
         local.accept(program.multipliers());
}

}  // namespace cordon
