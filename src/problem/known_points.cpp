#include "problem/known_points.hpp"

namespace cordon {

bool has_finite_values(const Point& point) {
  return std::isfinite(point.objective) && all_finite(point.residuals) && all_finite(point.constraints);
}

KnownPoints::KnownPoints(List<Point> points, bool has_objectives)
    : points_(std::move(points)), has_objectives_(has_objectives) {
  std::ranges::stable_sort(points_, [](const Point& a, const Point& b) {
    return a.x == b.x ? has_finite_values(a) && !has_finite_values(b) : a.x < b.x;
  });
}

const Point* KnownPoints::find(View x) const {
  const auto found = std::ranges::partition_point(
      points_, [&](const Point& point) { return std::ranges::lexicographical_compare(point.x, x); });
  return found != points_.end() && std::ranges::equal(found->x, x) ? &*found : nullptr;
}

}  // namespace cordon
