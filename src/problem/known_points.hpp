#pragma once

#include "problem/point.hpp"

namespace cordon {

// Points that the user evaluated before the solve. They hold x, f, r and c, but no cost: NaN in any of those
// values stands for an evaluation that failed.
class KnownPoints {
 public:
  KnownPoints() = default;
  KnownPoints(List<Point> points, bool has_objectives);

  bool empty() const { return points_.empty(); }
  bool has_objectives() const { return has_objectives_; }
  std::span<const Point> all() const { return points_; }
  // The one at exactly this x, or null. Of several, one that has values.
  const Point* find(View x) const;

  // A change must keep the order of the points, as a change of units does.
  std::span<Point> all() { return points_; }

 private:
  List<Point> points_;  // in the lexicographic order of x
  bool has_objectives_ = false;
};

// Whether f, r and c are all finite.
bool has_finite_values(const Point& point);

}  // namespace cordon
