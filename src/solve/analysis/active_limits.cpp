#include "solve/analysis/active_limits.hpp"

namespace cordon {
namespace {

// Compares two lengths: the slack, and the move that the multiplier would cause if the limit were lifted. An
// active-set method leaves one of them at zero. An interior one leaves their product small, and where the
// limit is weakly active it makes them about equal.
LimitActivity classify_limit(double slack, double release, double size, double tolerance) {
  constexpr double kNear = 1e-3;  // well above the root of a usual tolerance
  constexpr double kAboutEqual = 30;
  const double resolution = 10 * std::max(tolerance, Tolerances().optimality) * size;
  const double near = std::max(kNear * size, resolution);
  if (slack > near) return LimitActivity::inactive;
  const auto [least, most] = std::minmax(slack, release);
  if (most <= resolution || (most <= near && most <= kAboutEqual * least)) return LimitActivity::weak;
  return release > slack ? LimitActivity::strong : LimitActivity::inactive;
}

// `multiplier` is positive where it belongs to the upper limit.
LimitActivity classify_entry(const Box& limits, Index k, double value, double multiplier, double compliance,
                             double size, double tolerance) {
  if (limits.is_fixed(k)) return LimitActivity::strong;
  const LimitActivity pressed = classify_limit(std::max(0.0, limits.room(k, value, multiplier)),
                                               std::abs(multiplier) * compliance, size, tolerance);
  const double other_slack = std::max(0.0, limits.room(k, value, multiplier < 0 ? 1 : -1));
  return std::max(pressed, classify_limit(other_slack, 0, size, tolerance));
}

}  // namespace

ActiveLimits find_active_limits(const Context& context, View curvatures) {
  const Problem& problem = context.problem;
  const Iterate& iterate = context.iterate;
  const View x = iterate.point.x;
  const double tolerance = context.certifier.tolerances().optimality;
  ActiveLimits active;
  for (Index j = 0; j < problem.n; ++j) {
    active.bounds.push_back(classify_entry(problem.bounds, j, x[j], -context.kkt.gradient()[j],
                                           1 / curvatures[j], std::max(1.0, std::abs(x[j])), tolerance));
  }
  Vector compliances(problem.rows());
  Vector sizes(problem.rows());
  const Matrix& jacobian = iterate.derivatives.constraint_jacobian;
  jacobian.for_each([&](Index i, Index j, Index slot) {
    compliances[i] += square(jacobian.values()[slot]) / curvatures[j];
    sizes[i] += std::abs(jacobian.values()[slot]) * std::max(1.0, std::abs(x[j]));
  });
  for (Index i = 0; i < problem.rows(); ++i) {
    active.rows.push_back(classify_entry(context.evaluator.row_limits(), i, iterate.point.constraints[i],
                                         iterate.constraint_multipliers[i], compliances[i], sizes[i],
                                         tolerance));
  }
  return active;
}

}  // namespace cordon
