#include "methods/nonsmooth/penalty_steering.hpp"

namespace cordon {
namespace {

constexpr double kPenaltyGrowth = 5;
constexpr double kLargestPenalty = 1e18;
// Of the best gain in feasibility that the region allows, and of that gain's worth in the model.
constexpr double kFairShare = 0.1;
// A violation of this size, beside the terms that make it, is rounding.
constexpr double kViolationRounding = 1e-12;

// The size of the terms of A s.
double reach_of_rows(const Matrix& jacobian, View step) {
  double reach = 0;
  jacobian.for_each(
      [&](Index, Index j, Index slot) { reach += std::abs(jacobian.values()[slot] * step[j]); });
  return reach;
}

}  // namespace

double PenaltySteering::least_violation(const Expansion& expansion, const CompositeRequest& request) {
  zeros_.resize(expansion.gradient.size());
  feasibility_.pose({.gradient = zeros_,
                     .constraint_jacobian = expansion.constraint_jacobian,
                     .constraint_limits = expansion.constraint_limits});
  feasibility_.solve({{}, request.constraints, 1, request.lower, request.upper}, feasible_step_);
  return feasible_step_.violation;
}

bool PenaltySteering::steer(const Expansion& expansion, CompositeRequest& request, CompositeStep& step) {
  const double violation = total_violation(*expansion.constraint_limits, request.constraints);
  const double rounding = kViolationRounding * (max_norm(request.constraints) +
                                                reach_of_rows(*expansion.constraint_jacobian, step.step));
  double wanted = rounding;
  if (step.violation > rounding) {
    const double least = least_violation(expansion, request);
    if (least > rounding) wanted += std::lerp(violation, std::min(least, violation), kFairShare);
  }
  const auto is_fair = [&] {
    const double gain = violation - step.violation;
    return step.violation <= wanted &&
           (gain <= rounding || step.decrease >= kFairShare * request.penalty * gain);
  };
  const double first_penalty = request.penalty;
  while (!is_fair() && request.penalty < kLargestPenalty) {
    request.penalty *= kPenaltyGrowth;
    subproblem_.solve(request, step);
  }
  return request.penalty > first_penalty;
}

}  // namespace cordon
