#include "globalization/interval_search.hpp"

#include <numbers>
#include <utility>

namespace cordon {
namespace {

constexpr double kGoldenShare = 2 - std::numbers::phi;

// F_k, with F_0 = F_1 = 1, by Binet's formula (2.3.21).
double fibonacci_number(int k) { return std::round(std::pow(std::numbers::phi, k + 1) / std::sqrt(5.0)); }

// Every method tries a point and cuts the interval. They differ in the point.
class IntervalSearch {
 public:
  IntervalSearch(IntervalMethod method, Interval interval, double tolerance);
  Sample run(Line& line);

 private:
  double resolution() const;
  double section_point();
  double interpolated_point() const;
  double next_point();
  bool cut(const Sample& trial);

  IntervalMethod method_;
  Interval interval_;
  double tolerance_;
  int fibonacci_index_ = 2;
  Sample best_;
  Sample second_;
  Sample third_;
  std::array<double, 2> last_moves_{kInfinity, kInfinity};
};

// The last two Fibonacci points coincide, so one is moved by this share of the tolerance.
constexpr double kFibonacciOffset = 0.01;

IntervalSearch::IntervalSearch(IntervalMethod method, Interval interval, double tolerance)
    : method_(method),
      interval_(interval),
      tolerance_(std::max(tolerance, square(kEpsilon) * interval.width())) {
  while (fibonacci_number(fibonacci_index_) * (1 - 2 * kFibonacciOffset) * tolerance_ < interval.width())
    ++fibonacci_index_;
}

double IntervalSearch::resolution() const {
  return std::max(tolerance_, 4 * kEpsilon * std::max(std::abs(interval_.lower), std::abs(interval_.upper)));
}

// A share of the interval, from the end that is farther from the best point.
double IntervalSearch::section_point() {
  double share = needs_slopes(method_) ? 0.5 : kGoldenShare;
  if (method_ == IntervalMethod::fibonacci) {
    share = fibonacci_number(fibonacci_index_ - 2) / fibonacci_number(fibonacci_index_);
    if (!std::isnan(best_.t)) fibonacci_index_ = std::max(2, fibonacci_index_ - 1);
  }
  const double inset = share * interval_.width();
  return best_.t - interval_.lower < interval_.upper - best_.t ? interval_.upper - inset
                                                               : interval_.lower + inset;
}

double IntervalSearch::interpolated_point() const {
  switch (method_) {
    case IntervalMethod::cubic:
      return cubic_minimizer(best_, second_);
    case IntervalMethod::quadratic:
      return quadratic_minimizer(best_, second_);
    case IntervalMethod::secant:
      return secant_minimizer(best_, second_);
    case IntervalMethod::conic:
      return conic_minimizer(second_, best_);
    case IntervalMethod::parabolic:
      return parabolic_minimizer(second_, best_, third_);
    default:
      return kNaN;
  }
}

// Brent's (1973) safeguards: interpolation must stay inside, halve its moves every two trials, and move far
// enough to tell the points apart.
double IntervalSearch::next_point() {
  double t = interpolated_point();
  if (!(t >= interval_.lower && t <= interval_.upper && std::abs(t - best_.t) < last_moves_[0] / 2))
    t = section_point();
  const double least_move = std::max(
      (method_ == IntervalMethod::fibonacci ? kFibonacciOffset : 0.2) * resolution(), kEpsilon * std::abs(t));
  if (std::abs(t - best_.t) < least_move)
    t = best_.t + std::copysign(least_move, (interval_.upper - best_.t) - (best_.t - interval_.lower));
  if (!std::isnan(best_.t)) last_moves_ = {last_moves_[1], std::abs(t - best_.t)};
  return t;
}

// True if the trial is the new best point. Slopes, where there are any, outlast values near the minimizer.
bool IntervalSearch::cut(const Sample& trial) {
  const bool has_slope = !std::isnan(trial.slope);
  const double noise = has_slope ? std::sqrt(kEpsilon) * std::abs(best_.value) : 0;
  if (!std::isnan(best_.t) && !(trial.value < best_.value + noise || trial.value < best_.value)) {
    (trial.t < best_.t ? interval_.lower : interval_.upper) = trial.t;
    if (has_slope || trial.value <= second_.value) {
      third_ = std::exchange(second_, trial);
    } else if (trial.value <= third_.value) {
      third_ = trial;
    }
    return false;
  }
  if (!std::isnan(best_.t)) (trial.t < best_.t ? interval_.upper : interval_.lower) = best_.t;
  if (trial.slope <= 0) interval_.lower = trial.t;
  if (trial.slope >= 0) interval_.upper = trial.t;
  third_ = std::exchange(second_, std::exchange(best_, trial));
  return true;
}

Sample IntervalSearch::run(Line& line) {
  while ((std::isnan(best_.t) || interval_.width() > resolution()) && !line.is_finished()) {
    Sample trial{next_point()};
    trial.value = line.value_at(trial.t);
    if (needs_slopes(method_) && trial.value < kInfinity) trial.slope = line.slope_here();
    if (cut(trial) && trial.value < kInfinity) line.keep();
  }
  return best_;
}

}  // namespace

Interval bracket_minimum(Line& line, const Sample& start, double step, Interval limits) {
  Sample best = start;
  double behind = kNaN;  // until the first trial
  while (true) {
    const double t = std::clamp(best.t + step, limits.lower, limits.upper);
    const bool can_move = t != best.t && std::isfinite(t) && !line.is_finished();
    const double value = can_move ? line.value_at(t) : kInfinity;
    if (value < best.value) {
      line.keep();
      behind = std::exchange(best, {t, value}).t;
      step *= 2;
    } else if (std::isnan(behind)) {
      behind = t;
      step = -step;
    } else {
      return {std::min(behind, t), std::max(behind, t)};
    }
  }
}

Sample minimize_on_interval(Line& line, IntervalMethod method, Interval interval, double tolerance) {
  return IntervalSearch(method, interval, tolerance).run(line);
}

}  // namespace cordon
