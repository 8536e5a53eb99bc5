#include "globalization/progress.hpp"

namespace cordon {

void Progress::begin_stage(Index budget) {
  stage_end_ = iterations_ + std::min(budget, std::numeric_limits<Index>::max() - iterations_);
  stagnation_ = {};
  trusted_radius_ = offered_radius_ = 0;
  certifier_.begin_stage();
}

bool Progress::is_at_root() const {
  return certifier_.wants_root() && evaluator_.is_feasible(iterate_.point) &&
         !certifier_.worst_equation(iterate_.point);
}

bool Progress::may_be_converged(double stationarity) const {
  // With rows the measure is relative, and a slope that is this share of its terms has not cancelled.
  const double uncancelled =
      evaluator_.problem().rows() > 0 ? std::max(1e-2, std::sqrt(certifier_.tolerances().optimality)) : 0;
  return stationarity <= std::max(uncancelled, certifier_.largest_tolerance()) || is_at_root();
}

bool Progress::is_converged(const KktErrors& errors, Effort effort) const {
  if (is_at_root()) return true;
  if (errors.is_saddle || !(errors.stationarity < kInfinity)) return false;
  // Near a singular root the gradient vanishes long before the residuals do, so it is measured against them.
  if (certifier_.wants_root() &&
      errors.stationarity > scaled_tolerance() * max_norm(iterate_.point.residuals))
    return false;
  // The certificate's own sum leaves out distant limits, and the gap that it allows is that of an earlier
  // point.
  constexpr double kDoubtInGap = 100;
  const bool is_gap_open =
      certifier_.allowed_gap() > 0 && errors.duality_gap > kDoubtInGap * certifier_.allowed_gap();
  return (effort == Effort::thorough || (may_be_converged(errors.stationarity) && !is_gap_open)) &&
         evaluator_.is_feasible(iterate_.point) && certifier_.certify(iterate_, effort).holds();
}

// For any point, however far from the iterate: rounding in the rows grows with x.
bool Progress::is_feasible_but_for_rounding(const Point& point) const {
  constexpr double kRounding = 1e3 * kEpsilon;
  const Matrix& jacobian = iterate_.derivatives.constraint_jacobian;
  Vector terms(point.constraints.size(), jacobian.rows() > 0 ? 0 : max_norm(point.x));
  add_terms(jacobian, point.x, terms);
  for (Index i = 0; i < std::ssize(terms); ++i) {
    const double violation = std::abs(evaluator_.row_limits().excess(i, point.constraints[i]));
    if (violation > evaluator_.row_tolerances()[i] + kRounding * terms[i]) return false;
  }
  return true;
}

// A low cost may just be a large number. The problem is unbounded if some variable has also run away from its
// unit by all the digits that it has, in a direction without a bound, or if the cost is about to overflow.
bool Progress::is_unbounded(const Point& point) const {
  constexpr double kRunaway = 1 / kEpsilon;
  constexpr double kVastCost = 1e100;
  const double cost = point.cost * evaluator_.scaling().cost;
  if (!(cost < limits_.unbounded_below && cost < first_cost_ - std::abs(first_cost_))) return false;
  if (!is_feasible_but_for_rounding(point)) return false;
  for (Index j = 0; j < std::ssize(point.x); ++j) {
    const double x = point.x[j];
    if (std::abs(x) >= kRunaway && std::isinf(evaluator_.problem().bounds.room(j, x, x))) return true;
  }
  return !limits_.needs_divergence || point.cost < -kVastCost;
}

bool Progress::finished(const KktErrors& errors) {
  certifier_.observe(iterate_);
  if (reported_ < 0) first_cost_ = errors.cost * evaluator_.scaling().cost;
  if (reported_ < iterations_) {
    reported_ = iterations_;
    if (observer_) observer_(iterations_, errors, last_attempt_);
  }
  stagnation_.observe(errors, iterate_.point.x);
  was_certified_ = is_converged(errors);
  if (was_certified_ || is_unbounded(iterate_.point) || stagnation_.has_stagnated()) return true;
  if (iterations_ >= limits_.iterations) throw Interruption{Status::iteration_limit};
  evaluator_.check_time();
  return is_stage_over();
}

void Progress::record(const Attempt& attempt) {
  ++iterations_;
  was_certified_ = false;
  last_attempt_ = attempt;
  if (attempt.accepted && attempt.radius > trusted_radius_) trusted_radius_ = attempt.radius;
  stagnation_.record(attempt.accepted);
}

}  // namespace cordon
