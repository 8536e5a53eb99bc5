#include "methods/derivative_free/geometry_repair.hpp"

#include <array>

namespace cordon {
namespace {

constexpr double kFarInRadii = 2;
constexpr double kFarInResolutions = 10;
constexpr double kShareOfDistance = 0.1;  // of the old point, at which the new one is placed

}  // namespace

GeometryRepair::GeometryRepair(Evaluator& evaluator, SearchSpace& space, SampleSet& samples,
                               Index most_at_once)
    : evaluator_(evaluator),
      space_(space),
      samples_(samples),
      batch_(std::min(most_at_once, samples.system().capacity()), samples.centre_point()),
      replaced_(batch_.size()),
      lagrange_(space.dimension() + 1 + samples.system().capacity()),
      gradient_(space.dimension()),
      position_(space.dimension()),
      candidates_(space.dimension(), kCandidates) {
  if (batch_.size() > 1) planned_ = samples.system();
}

bool GeometryRepair::run(double radius, double resolution) {
  const double reach = std::max(kFarInRadii * radius, kFarInResolutions * resolution);
  samples_.drop_beyond(reach, radius);
  // If the best place has no value, the next best is tried.
  for (Index rank = 0; rank < kCandidates && samples_.is_sound(); ++rank) {
    const std::span batch = std::span(batch_).first(plan(reach, radius, resolution, rank));
    evaluator_.evaluate_all(batch);
    for (std::size_t i = 0; i < batch.size() && samples_.is_sound(); ++i) {
      if (batch[i].has_value()) samples_.replace(replaced_[i], batch[i], radius);
    }
    if (batch.empty() || std::ranges::any_of(batch, &Point::has_value)) return !batch.empty();
  }
  return false;
}

// Returns the number of repairs.
Index GeometryRepair::plan(double reach, double radius, double resolution, Index rank) {
  if (planned_) *planned_ = samples_.system();
  const InterpolationSystem& system = planned_ ? *planned_ : samples_.system();
  for (Index i = 0; i < std::ssize(batch_); ++i) {
    const Index j = replaced_[i] = farthest_point(system, space_.centre());
    const double distance = distance_between(system.position(j), space_.centre());
    if (!(distance > reach)) return i;
    const double length = std::clamp(kShareOfDistance * distance, resolution, radius);
    const View step = choose_step(system, j, length, rank);
    if (step.empty()) return i;
    space_.displace(step, batch_[i].x);
    if (!planned_) continue;
    combine(position_, 1, space_.centre(), 1, step);
    planned_->probe(position_);
    planned_->replace(j);
  }
  return std::ssize(batch_);
}

// The candidates go both ways along the gradient of the Lagrange function, and along the best of the lines to
// other points. Empty if the one of this rank would make the system singular.
View GeometryRepair::choose_step(const InterpolationSystem& system, Index j, double length, Index rank) {
  constexpr double kLeastLagrangeValue = 1e-14;
  const Span lagrange = Span(lagrange_).first(system.order());
  system.lagrange_function(j, lagrange);
  system.gradient_at(space_.centre(), lagrange, gradient_);
  copy(gradient_, candidates_.column(0));
  find_best_line(system, j, length, candidates_.column(2));
  for (const Index k : {0, 2}) {
    normalize(candidates_.column(k));
    scale(candidates_.column(k), length);
    assign_scaled(candidates_.column(k + 1), -1, candidates_.column(k));
  }
  const double at_centre = dot(lagrange, system.basis_at(space_.centre()));
  std::array<std::pair<double, Index>, kCandidates> ranking;
  for (Index k = 0; k < kCandidates; ++k) {
    space_.project(candidates_.column(k));
    combine(position_, 1, space_.centre(), 1, candidates_.column(k));
    const double size = std::abs(dot(lagrange, system.basis_at(position_)) - at_centre);
    ranking.at(k) = {std::isfinite(size) ? size : 0, k};
  }
  std::ranges::sort(ranking, std::greater());
  const auto [size, k] = ranking.at(rank);
  return size > kLeastLagrangeValue ? candidates_.column(k) : View();
}

// Along the line to point i the Lagrange function is a parabola, known by its slope at the centre and by its
// value at that point, which is 1 or 0.
void GeometryRepair::find_best_line(const InterpolationSystem& system, Index j, double length,
                                    Span direction) const {
  const View centre = space_.centre();
  const double slope_to_centre = dot(gradient_, centre);
  Index best = j;
  double largest = 0;
  for (Index i = 0; i < system.count(); ++i) {
    const double fraction = length / distance_between(system.position(i), centre);
    const double slope = dot(gradient_, system.position(i)) - slope_to_centre;
    const double size = fraction * std::abs(slope) + square(fraction) * std::abs((i == j ? 1 : 0) - slope);
    if (!(std::isfinite(size) && size > largest)) continue;
    largest = size;
    best = i;
  }
  combine(direction, 1, system.position(best), -1, centre);
}

}  // namespace cordon
