#include "globalization/progress.hpp"

namespace cordon {

bool Progress::is_at_root() const {
  const Point& point = iterate_.point;
  return goal_.wants_root &&
         std::max(max_norm(point.residuals), point.violation) <= goal_.feasibility_tolerance;
}

// Near a singular root the gradient vanishes long before the residuals do, so it is measured against them.
bool Progress::is_reached(const Standing& standing) const {
  if (is_at_root()) return true;
  if (goal_.wants_root && standing.stationarity > aim() * max_norm(iterate_.point.residuals)) return false;
  return standing.stationarity <= aim() && standing.violation <= goal_.feasibility_tolerance &&
         !standing.is_saddle;
}

// Rounding in the constraints grows with x.
bool Progress::is_unbounded(const Standing& standing) const {
  return standing.cost < goal_.unbounded_below && standing.cost < first_cost_ - std::abs(first_cost_) &&
         standing.violation <= goal_.feasibility_tolerance + 1e3 * kEpsilon * max_norm(iterate_.point.x);
}

void Progress::renew_patience() {
  best_ = {kInfinity, kInfinity, kInfinity};
  idle_iterations_ = 0;
}

// A gain is a merit lower by more than rounding, or a clearly lower stationarity or violation. Patience
// grows with the length of the run, since slow methods also gain unevenly.
bool Progress::has_stagnated(const Standing& standing) {
  constexpr double kPatience = 30;
  constexpr double kPatiencePerIteration = 0.1;
  constexpr double kClearGain = 0.9;
  const auto gains = [&](double& best, double value, double threshold) {
    if (!(value < threshold)) return;
    best = value;
    idle_iterations_ = 0;
  };
  const double merit = std::isnan(standing.merit) ? standing.cost : standing.merit;
  gains(best_.cost, merit, best_.cost - 16 * kEpsilon * std::abs(merit));
  gains(best_.stationarity, standing.stationarity, kClearGain * best_.stationarity);
  gains(best_.violation, standing.violation, kClearGain * best_.violation);
  return idle_iterations_ > kPatience + kPatiencePerIteration * static_cast<double>(iterations_);
}

bool Progress::finished(const Standing& standing) {
  if (reported_ < 0) {
    first_cost_ = standing.cost;
    // A start that meets the tolerance is taken for a solution, not for a sign of a tiny scale.
    if (standing.stationarity > goal_.tolerance && evaluator_.problem().rows() == 0) {
      scale_ = std::min(1.0, std::max(std::abs(standing.cost), standing.stationarity));
    }
  }
  if (reported_ < iterations_) {
    reported_ = iterations_;
    if (observer_) observer_(iterations_, standing, last_attempt_);
  }
  if (is_reached(standing) || is_unbounded(standing) || has_stagnated(standing)) return true;
  if (iterations_ >= goal_.iterations) throw Interruption{Status::iteration_limit};
  evaluator_.check_time();
  return is_turn_over();
}

// A rejection shrinks the region, which is a gain of a kind, so it counts for little.
void Progress::record(const Attempt& attempt) {
  ++iterations_;
  last_attempt_ = attempt;
  idle_iterations_ += attempt.accepted ? 1 : 0.1;
}

}  // namespace cordon
