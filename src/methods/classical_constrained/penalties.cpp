#include "methods/classical_constrained/penalties.hpp"

#include "methods/classical_constrained/feasible_start.hpp"

namespace cordon {

// The usual weight grows with the cost, but slowly, since a stiff function is hard to minimize from afar.
void minimize_by_penalties(Context& context, PenaltyKind kind, double first_weight) {
  constexpr double kUsualWeight = 10;
  constexpr double kLargestUsualWeight = 1e8;
  if (is_barrier(kind) && !move_strictly_inside(context)) return;

  const double size = std::max(1.0, std::abs(context.iterate.point.cost));
  const double usual = is_barrier(kind) ? kUsualWeight / size : kUsualWeight * std::sqrt(size);
  const double weight = first_weight > 0 ? first_weight : std::min(usual, kLargestUsualWeight);
  const auto penalty = kind < PenaltyKind::l1    ? make_separable_penalty(context, kind, weight)
                       : kind == PenaltyKind::l1 ? make_l1_penalty(context, weight)
                                                 : make_smooth_exact_penalty(context, kind, weight);
  run_penalty_loop(context, *penalty);
}

}  // namespace cordon
