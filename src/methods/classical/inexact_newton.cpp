#include "methods/classical/inexact_newton.hpp"

namespace cordon {

Heading InexactNewton::propose(const Position& position, Span direction) {
  constexpr double kLargestForcing = 0.1;
  constexpr Index kStepsPerVariable = 5;
  const double slope = norm(position.gradient);
  if (first_slope_ == 0) first_slope_ = slope;
  const double forcing = forcing_ > 0 ? forcing_ : std::min(kLargestForcing, std::sqrt(slope / first_slope_));

  const auto drop_held = [&](Span v) {
    for (const Index j : position.held) v[j] = 0;
  };
  const auto multiply = [&](View v, Span out) {
    hessian_.apply(v, out);
    drop_held(out);
  };
  const auto divide = [&](View v, Span out) {
    precondition(context_, v, out);
    drop_held(out);
  };
  hessian_.move_to(position.iterate);
  const Index steps = solver_.solve(multiply, divide, position.gradient, forcing,
                                    kStepsPerVariable * context_.problem.n, direction);
  if (steps == 0) divide(position.gradient, direction);
  scale(direction, -1);
  return {.first_length = steps == 0 ? 0.0 : 1.0};
}

}  // namespace cordon
