#include "subproblem/qp/breakpoint_search.hpp"

#include <tuple>

namespace cordon {
namespace {

constexpr double kValueRounding = 20 * kEpsilon;
// Cosines between a normal and the direction. Below the first, the rate is rounding. Below the second,
// holding the constraint would spoil the factors, so it uses up its allowance before it blocks.
constexpr double kParallel = 1e-13;
constexpr double kGrazing = 1e-7;
// A slope that penalties have cancelled to this share of its size is level.
constexpr double kLevel = 1e-11;

// An equality is two breakpoints, of which the one that ends a violation comes first.
bool comes_later(const Breakpoint& a, const Breakpoint& b) {
  return std::tie(a.padded_step, a.virtual_step, a.beyond) >
         std::tie(b.padded_step, b.virtual_step, b.beyond);
}

}  // namespace

void BreakpointSearch::reset(double tolerance) {
  tolerance_ = tolerance;
  stalled_ = false;
  breakpoints_.reserve(2 * table_.size());
  virtual_lower_.resize(table_.size());
  virtual_upper_.resize(table_.size());
  if (std::ssize(scrambled_) >= table_.size()) return;
  scrambled_.resize(table_.size());
  fill_scrambled(scrambled_);
}

double BreakpointSearch::allowance(Index k, double point_size) const {
  return tolerance_ + kValueRounding * table_.normal_length(k) * point_size;
}

void BreakpointSearch::place_virtual_limits(std::span<const Activity> activities) {
  for (Index k = 0; k < table_.size(); ++k) {
    const double gap = (2 + scrambled_[k]) * table_.normal_length(k);
    const double width = table_.is_equality(k) && activities[k] != Activity::inactive ? 0 : 2 * gap;
    switch (activities[k]) {
      case Activity::inactive:
        virtual_lower_[k] = -gap;
        break;
      case Activity::at_lower:
        virtual_lower_[k] = 0;
        break;
      case Activity::at_upper:
        virtual_lower_[k] = -width;
        break;
      case Activity::below:
        virtual_lower_[k] = gap;
        break;
      case Activity::above:
        virtual_lower_[k] = -gap - width;
        break;
    }
    virtual_upper_[k] = virtual_lower_[k] + width;
  }
  stalled_ = true;
}

void BreakpointSearch::consider(const SearchLine& line, Index k, Activity side, Activity beyond) {
  const double rate = line.rates[k];
  const double step = (table_.limit(k, side) - line.values[k]) / rate;
  const double padding = allowance(k, line.point_size) / std::abs(rate);
  const double padded_step = std::max(0.0, step + padding);
  if (!(padded_step < farthest_)) return;
  Breakpoint point{k, side, beyond, std::max(0.0, step), padded_step, 0};
  if (step <= padding && std::abs(rate) > kGrazing * table_.normal_length(k) * line.direction_length) {
    if (!stalled_) place_virtual_limits(line.activities);
    point.step = point.padded_step = 0;
    point.virtual_step =
        std::max(0.0, (side == Activity::at_lower ? virtual_lower_ : virtual_upper_)[k] / rate);
  } else if (std::isinf(line.penalties[k])) {
    farthest_ = padded_step;
  }
  breakpoints_.push_back(point);
}

void BreakpointSearch::collect(const SearchLine& line) {
  breakpoints_.clear();
  farthest_ = line.curvature > 0 ? -line.slope / line.curvature : kInfinity;
  for (Index k = 0; k < table_.size(); ++k) {
    const Activity activity = line.activities[k];
    const double rate = line.rates[k];
    if (is_held(activity) || std::abs(rate) <= kParallel * table_.normal_length(k) * line.direction_length) {
      continue;
    }
    // Most constraints are far off, which shows without a division.
    const double room = rate > 0 ? table_.upper(k) - line.values[k] : line.values[k] - table_.lower(k);
    if (activity == Activity::inactive && room >= farthest_ * std::abs(rate)) continue;
    if (rate > 0) {
      if (activity == Activity::below) consider(line, k, Activity::at_lower, Activity::inactive);
      if (activity != Activity::above) consider(line, k, Activity::at_upper, Activity::above);
    } else {
      if (activity == Activity::above) consider(line, k, Activity::at_upper, Activity::inactive);
      if (activity != Activity::below) consider(line, k, Activity::at_lower, Activity::below);
    }
  }
}

// Breakpoints are popped off a heap, so those that were passed collect at the end of the array.
LineMinimum BreakpointSearch::minimize(const SearchLine& line) {
  collect(line);
  const auto first = breakpoints_.begin();
  auto passed = breakpoints_.end();
  std::make_heap(first, passed, comes_later);
  double slope = line.slope;
  double reached = 0;
  for (; passed != first; --passed) {
    std::pop_heap(first, passed, comes_later);
    const Breakpoint& point = *(passed - 1);
    if (line.curvature > 0 && slope + line.curvature * point.step > 0) break;
    reached = std::max(reached, point.step);
    slope += line.penalties[point.constraint] * std::abs(line.rates[point.constraint]);
    if (slope + line.curvature * reached >= kLevel * line.slope) {
      return {reached, {passed, breakpoints_.end()}, &point};
    }
  }
  const double step = line.curvature > 0 ? std::max(reached, -slope / line.curvature) : kInfinity;
  return {step, {passed, breakpoints_.end()}, nullptr};
}

void BreakpointSearch::advance(const LineMinimum& minimum, View rates) {
  stalled_ = stalled_ && minimum.blocking != nullptr && minimum.step == 0;
  if (!stalled_) return;
  add_scaled(virtual_lower_, -minimum.blocking->virtual_step, rates);
  add_scaled(virtual_upper_, -minimum.blocking->virtual_step, rates);
}

}  // namespace cordon
