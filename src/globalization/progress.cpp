#include "globalization/progress.hpp"

#include <utility>

namespace cordon {
namespace {

struct Sizes {
  double variables = 0;
  double slope = 0;
};

// The largest variable and slope of f, in the user's units.
Sizes sizes_at(const Problem& problem, const Iterate& iterate) {
  const View gradient = iterate.has_derivatives ? View(iterate.derivatives.gradient) : View();
  Sizes sizes;
  for (Index j = 0; j < problem.n; ++j) {
    if (problem.bounds.is_fixed(j)) continue;
    const double scale = problem.scales.empty() ? 1 : problem.scales[j];
    sizes.variables = std::max(sizes.variables, std::abs(iterate.point.x[j]) * scale);
    if (!gradient.empty()) sizes.slope = std::max(sizes.slope, std::abs(gradient[j]) / scale);
  }
  return sizes;
}

// The size that slopes have in this problem, if that is below 1. A start that meets the tolerance is taken
// for a solution, unless the cost is so flat that any point would meet it.
double unconstrained_scale(const Sizes& sizes, const Standing& start, double tolerance) {
  constexpr double kMargin = 100;
  const double slope = std::abs(start.cost) / std::max(1.0, sizes.variables);
  const bool is_flat = slope <= kMargin * tolerance && start.stationarity < kMargin * slope;
  return start.stationarity > tolerance || is_flat ? std::min(1.0, std::max(slope, start.stationarity)) : 1;
}

// With constraints a limit counts as reached when it is near, so tiny variables need a lower aim too.
double constrained_scale(const Sizes& sizes, double cost) {
  constexpr double kTiny = 1e-3;
  const double slope = std::max(sizes.slope, std::abs(cost) / std::max(1.0, sizes.variables));
  const auto share = [](double size) { return size > 0 && size < kTiny ? size : 1; };
  return std::min(share(slope), share(sizes.variables));
}

}  // namespace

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

// Wrong derivatives can keep a method busy with steps of the size of noise, whatever its merit and its
// restarts.
void Progress::end_turn_at_standstill(const Standing& standing) {
  constexpr Index kIterationsPerMilestone = 1000;
  constexpr double kLeastChange = 1e-8;
  constexpr double kClearGain = 0.9;
  if (iterations_ % kIterationsPerMilestone != 0) return;
  const Standing before = std::exchange(milestone_, standing);
  if (std::abs(standing.cost - before.cost) <= kLeastChange * std::abs(standing.cost) &&
      standing.violation >= kClearGain * before.violation &&
      standing.stationarity >= kClearGain * before.stationarity) {
    limit_turn(0);
  }
}

bool Progress::finished(const Standing& standing) {
  const Problem& problem = evaluator_.problem();
  if (reported_ < 0) {
    first_cost_ = standing.cost;
    const Sizes sizes = sizes_at(problem, iterate_);
    scale_ = problem.rows() > 0 ? constrained_scale(sizes, standing.cost)
                                : unconstrained_scale(sizes, standing, goal_.tolerance);
  } else if (scale_ < 1 && problem.rows() > 0) {
    scale_ = std::max(scale_, constrained_scale(sizes_at(problem, iterate_), standing.cost));
  }
  if (reported_ < iterations_) {
    reported_ = iterations_;
    end_turn_at_standstill(standing);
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
