#include "methods/derivative_free/merit.hpp"

namespace cordon {
namespace {

constexpr double kPenaltyMargin = 2;
constexpr double kPenaltyPerSlope = 0.1;
constexpr double kRateOfFall = 0.2;
// Positive, so that the violation counts where the cost is flat.
constexpr double kLeastPenalty = 1e-100;

}  // namespace

void Outputs::pack(const Point& point, Span out) const {
  out[0] = point.objective;
  copy(point.residuals, out.subspan(of_residual(0)));
  copy(View(point.constraints).first(constraints), out.subspan(of_constraint(0)));
}

Merit::Merit(const Problem& problem)
    : problem_(problem), outputs_(problem), weights_(outputs_.constraints, 1) {}

double Merit::cost(View values) const {
  const View residuals = values.subspan(outputs_.of_residual(0), outputs_.residuals);
  return values[0] + (residuals.empty() ? 0 : problem_.loss().value(residuals));
}

double Merit::violation(View values) const {
  double sum = 0;
  for (Index i = 0; i < outputs_.constraints; ++i)
    sum += weights_[i] * std::abs(problem_.constraint_limits.excess(i, values[outputs_.of_constraint(i)]));
  return sum;
}

void Merit::weigh(const DenseMatrix& gradients) {
  for (Index i = 0; i < outputs_.constraints; ++i) {
    const double weight = 1 / norm(gradients.column(outputs_.of_constraint(i)));
    if (std::isnormal(weight)) weights_[i] = weight;
  }
  penalty_ = std::max(kLeastPenalty, kPenaltyPerSlope * norm(gradients.column(0)));
}

void Merit::follow(View multipliers) {
  double needed = kLeastPenalty;
  for (Index i = 0; i < outputs_.constraints; ++i)
    needed = std::max(needed, kPenaltyMargin * std::abs(multipliers[i]) / weights_[i]);
  penalty_ = std::max(needed, penalty_ + kRateOfFall * (needed - penalty_));
}

// A gain that is tiny beside the step would ask for any penalty at all.
void Merit::favour(View from, View to, double radius) {
  constexpr double kNegligibleViolation = 1e-3;
  constexpr double kRealGain = 0.01;
  const double before = violation(from);
  const double gain = before - violation(to);
  if (gain > kRealGain * std::min(before, radius) && before > kNegligibleViolation * radius)
    penalty_ = std::max(penalty_, kPenaltyMargin * (cost(to) - cost(from)) / gain);
}

}  // namespace cordon
