#include "subproblem/composite/bundle_dual.hpp"

#include "linalg/factors/plane_rotation.hpp"

namespace cordon {

BundleDual::BundleDual(Index dimension, Index capacity)
    : basis_(dimension + 1, std::min(capacity, dimension + 1)),
      lower_(basis_.cols(), basis_.cols()),
      weights_(capacity),
      mean_(dimension),
      column_(dimension + 1),
      coordinates_(basis_.cols()),
      work_(basis_.cols()) {}

// A plane's gain is proximity times the decrease that it predicts for the step. At the solution, none gains
// less than the weighted mean of them.
bool BundleDual::solve(const PlaneBundle& bundle, View drops, double proximity) {
  constexpr double kAccuracy = 1e-6;
  constexpr Index kRoundsPerPlane = 3;
  if (!start(bundle, drops)) return false;
  for (Index round = 0; round <= kRoundsPerPlane * bundle.size(); ++round) {
    minimize_over_corral(drops, proximity);
    bundle.combine_slopes(weights_, mean_);
    Index weakest = 0;
    double least_gain = kInfinity;
    double mean_gain = 0;
    for (Index k = 0; k < bundle.size(); ++k) {
      const double gain = dot(bundle.slope(k), mean_) + proximity * drops[k];
      if (weights_[k] > 0) mean_gain += weights_[k] * gain;
      if (gain >= least_gain) continue;
      least_gain = gain;
      weakest = k;
    }
    if (mean_gain > 0 && least_gain >= (1 - kAccuracy) * mean_gain) return std::isfinite(mean_gain);
    if (std::ranges::count(corral_, weakest, &Member::plane) > 0 || !admit(bundle, weakest)) return false;
  }
  return false;
}

// Keeps what is still valid of the last corral, or else begins with the highest plane.
bool BundleDual::start(const PlaneBundle& bundle, View drops) {
  constexpr double kMostImbalance = 100;
  const Index highest = std::ranges::min_element(drops.first(bundle.size())) - drops.begin();
  const double length = norm(bundle.slope(highest));
  if (!std::isnormal(length)) return false;
  const bool is_balanced = length < kMostImbalance * extension_ && extension_ < kMostImbalance * length;
  double sum = 0;
  for (Index i = size() - 1; i >= 0; --i) {
    const auto [plane, serial] = corral_[i];
    if (is_balanced && bundle.serial(plane) == serial && std::isfinite(drops[plane]) && weight(i) > 0) {
      sum += weight(i);
    } else {
      remove(i);
    }
  }
  if (sum > 0) {
    scale(weights_, 1 / sum);
    return true;
  }
  fill(weights_, 0);
  weights_[highest] = 1;
  extension_ = length;
  return admit(bundle, highest);
}

// The minimizer over weights of any sign solves L L' w = level - proximity * drops, for the level that makes
// them sum to 1. Planes whose weights reach zero on the way there leave.
void BundleDual::minimize_over_corral(View drops, double proximity) {
  while (size() > 1) {
    const Span ones = Span(coordinates_).first(size());
    const Span change = Span(work_).first(size());
    fill(ones, 1);
    for (Index i = 0; i < size(); ++i)
      change[i] = proximity * (drops[corral_[i].plane] - drops[corral_[0].plane]);
    solve_lower(lower_, Diagonal::stored, ones);
    solve_lower(lower_, Diagonal::stored, change);
    combine(change, (1 + dot(ones, change)) / dot(ones, ones), ones, -1, change);
    solve_lower_transposed(lower_, Diagonal::stored, change);
    for (Index i = 0; i < size(); ++i) change[i] = weight(i) - change[i];
    if (retreat_along(change, 1) == 1) return;
  }
  weight(0) = 1;
}

// Takes as large a multiple of the change from the weights as leaves none negative, up to the longest, and
// returns it. The plane that stops it leaves.
double BundleDual::retreat_along(View change, double longest) {
  Index blocking = -1;
  for (Index i = 0; i < size(); ++i) {
    if (!(longest * change[i] > weight(i))) continue;
    longest = weight(i) / change[i];
    blocking = i;
  }
  for (Index i = 0; i < size(); ++i) weight(i) = std::max(0.0, weight(i) - longest * change[i]);
  if (blocking >= 0) remove(blocking);
  return longest;
}

// A slope that is an affine combination of the corral's takes over their weight, which leaves the mean slope
// as it is, until one of them has none.
bool BundleDual::admit(const PlaneBundle& bundle, Index plane) {
  if (!extend_factors(bundle.slope(plane))) {
    const Span combination = Span(coordinates_).first(size());
    solve_lower_transposed(lower_, Diagonal::stored, combination);
    if (!all_finite(combination) || !(std::ranges::max(combination) > 0)) return false;
    const double taken = retreat_along(combination, std::numeric_limits<double>::max());
    if (!extend_factors(bundle.slope(plane))) return false;
    weights_[plane] = taken;
  }
  corral_.push_back({plane, bundle.serial(plane)});
  return true;
}

// By Gram and Schmidt, twice. False if the slope depends on those of the corral; its coordinates remain.
bool BundleDual::extend_factors(View slope) {
  constexpr double kDependence = 1e-9;
  const Span coordinates = Span(coordinates_).first(size());
  const Span part = Span(work_).first(size());
  copy(slope, column_);
  column_.back() = extension_;
  const double length = norm(column_);
  fill(coordinates, 0);
  for (int pass = 0; pass < 2 && size() > 0; ++pass) {
    multiply_transposed(basis_, column_, part);
    add_product(basis_, part, column_, -1);
    add_scaled(coordinates, 1, part);
  }
  const double rest = normalize(column_);
  if (size() == basis_.cols() || rest < kDependence * length) return false;
  copy(column_, basis_.column(size()));
  for (Index j = 0; j < size(); ++j) lower_(size(), j) = coordinates[j];
  lower_(size(), size()) = rest;
  return true;
}

// Without the member's row, L has entries just above its diagonal, which rotations take away.
void BundleDual::remove(Index member) {
  weight(member) = 0;
  corral_.erase(corral_.begin() + member);
  for (Index j = 0; j <= size(); ++j) {
    for (Index i = std::max(j - 1, member); i < size(); ++i) lower_(i, j) = lower_(i + 1, j);
  }
  for (Index j = member; j < size(); ++j) {
    const auto below = [&](Index k) { return lower_.column(k).subspan(j + 1, size() - j - 1); };
    const PlaneRotation rotation = PlaneRotation::annihilate(lower_(j, j), lower_(j, j + 1));
    rotation.apply(below(j), below(j + 1));
    rotation.apply(basis_.column(j), basis_.column(j + 1));
  }
}

}  // namespace cordon
