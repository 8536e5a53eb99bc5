#pragma once

#include "linalg/vector.hpp"

namespace cordon {

// Limits, sizes and slopes from here up count as infinite.
inline constexpr double kHuge = 1e20;

// Lower and upper limits on each entry of a vector. A box without any limit stores nothing.
class Box {
 public:
  Box() = default;
  // Checks the user's limits. Either array may be null.
  Box(Index size, const double* lower, const double* upper);

  bool has_limits() const { return !lower_.empty(); }
  double lower(Index j) const { return has_limits() ? lower_[j] : -kInfinity; }
  double upper(Index j) const { return has_limits() ? upper_[j] : kInfinity; }
  bool is_fixed(Index j) const { return lower(j) == upper(j); }

  // Whether x_j sits on a limit that a descent against this slope would cross.
  bool blocks(Index j, double x, double slope) const {
    return has_limits() &&
           ((x <= lower_[j] && (slope > 0 || x >= upper_[j])) || (x >= upper_[j] && slope < 0));
  }
  // How far x_j can move in the direction of `sign`.
  double room(Index j, double x, double sign) const { return sign < 0 ? x - lower(j) : upper(j) - x; }
  // The signed distance from the limits: positive above the upper one, negative below the lower one.
  double excess(Index j, double value) const { return value - std::clamp(value, lower(j), upper(j)); }

  double total_excess(View values) const {
    double sum = 0;
    for (Index j = 0; j < std::ssize(values); ++j) sum += std::abs(excess(j, values[j]));
    return sum;
  }

  void project(Span x) const {
    if (has_limits()) project_within_limits(x);
  }
  // Shortens each entry of a step from x, so that it ends inside.
  void clip_step(View x, Span step) const;
  // out = x + fraction * step, inside. An entry that reaches a limit lands exactly on it.
  void move(View x, double fraction, View step, Span out) const;

  // Divides the limits by positive scales.
  void divide(View scales);
  // The limits of this box, which has `size` entries, followed by those of another.
  Box followed_by(Index size, const Box& other, Index other_size) const;

 private:
  void project_within_limits(Span x) const;

  Vector lower_;
  Vector upper_;
};

}  // namespace cordon
