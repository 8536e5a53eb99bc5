#include "problem/scaling_estimate.hpp"

#include "problem/equilibration.hpp"

namespace cordon {
namespace {

// Within this factor of 1 a size is left alone. Methods cope with it, and the user's own units carry
// knowledge that one point does not show.
constexpr double kModerate = 128;
// Sizes beyond this factor of 1 are accidents, and their squares and products would leave the doubles.
constexpr double kExtreme = 0x1p200;

constexpr Index kManyVariables = 100;
constexpr Index kMeshVariables = 1000;
// Where the variables got units, the user's units of the functions mean nothing either, and each gets this
// slope: the middle of the range from 1 to kModerate, for which the constrained methods are made.
constexpr double kUsualSlope = 16;

double magnitude_of(View evidence, Index j) {
  return evidence.empty() || std::abs(evidence[j]) == kHuge ? 0 : std::abs(evidence[j]);
}

double unit_near(double size) { return nearest_power_of_two(std::clamp(size, 1 / kExtreme, kExtreme)); }

double width_of(const ScalingEvidence& at, Index j) {
  return at.bounds.is_fixed(j) ? kInfinity : at.bounds.upper(j) - at.bounds.lower(j);
}

// From the nearer limit.
double distance_of_row(const ScalingEvidence& at, Index i) {
  const double distance =
      std::min(std::abs(at.rows[i] - at.limits.lower(i)), std::abs(at.rows[i] - at.limits.upper(i)));
  return std::isfinite(distance) ? distance : 0;
}

// Calls visit(row, variable, magnitude) for the nonzero slopes of the rows.
template <class Visit>
void for_each_slope(const ScalingEvidence& at, Visit visit) {
  if (at.jacobian == nullptr) return;
  at.jacobian->for_each([&, entries = at.jacobian->values()](Index i, Index j, Index slot) {
    if (entries[slot] != 0) visit(i, j, std::abs(entries[slot]));
  });
}

// The size of a variable lies between its magnitude and the move that changes some function by that
// function's own size. Zero for the first, and infinity for the second, mean that the point shows nothing.
struct SizeRange {
  double least;
  double most;

  bool is_known() const { return least > 0; }
  double nearest_to(double size) const { return std::clamp(size, least, most); }
};

List<SizeRange> size_ranges(const ScalingEvidence& at) {
  constexpr double kGuardShare = 1e-5;
  List<SizeRange> ranges(at.x.size());
  double cost_size = std::max(std::abs(at.cost), at.least_cost);
  for (Index j = 0; j < std::ssize(ranges); ++j) {
    const double size = std::min(std::max(std::abs(at.x[j]), magnitude_of(at.moves, j)), width_of(at, j));
    // A bound that is tiny beside the box only keeps its variable from zero, and so may one that has stopped
    // a run.
    const bool is_tiny = at.is_start ? std::isfinite(width_of(at, j)) && size < kGuardShare * width_of(at, j)
                                     : size < kGuardShare;
    const bool is_guard = at.x[j] == at.bounds.lower(j) && is_tiny;
    ranges[j] = {size > kEpsilon * kEpsilon && !is_guard ? size : 0, width_of(at, j)};
    if (at.bounds.is_fixed(j)) continue;
    cost_size = std::max(
        {cost_size, magnitude_of(at.slopes, j) * size, magnitude_of(at.curvatures, j) * size * size});
  }
  if (cost_size == 0) cost_size = max_norm(at.slopes);
  for (Index j = 0; j < std::ssize(ranges) && cost_size > 0; ++j) {
    ranges[j].most =
        std::min({ranges[j].most, at.is_start ? cost_size / magnitude_of(at.slopes, j) : kInfinity,
                  std::sqrt(cost_size / magnitude_of(at.curvatures, j))});
  }

  // Rows whose terms all vanish make any size look right, so they count only where the cost shows nothing,
  // and not after a run that may have driven them there.
  Vector row_sizes(at.rows.size());
  Vector row_slopes(at.rows.size());
  for (Index i = 0; i < std::ssize(at.rows); ++i) row_sizes[i] = distance_of_row(at, i);
  for_each_slope(at, [&](Index i, Index j, double slope) {
    row_sizes[i] = std::max(row_sizes[i], slope * ranges[j].least);
    if (!at.bounds.is_fixed(j)) row_slopes[i] = std::max(row_slopes[i], slope);
  });
  for_each_slope(at, [&](Index i, Index j, double slope) {
    const bool shows_in_cost = magnitude_of(at.slopes, j) > 0 || magnitude_of(at.curvatures, j) > 0;
    if (ranges[j].is_known() && (shows_in_cost || !at.is_start)) return;
    ranges[j].most = std::min(ranges[j].most, (row_sizes[i] > 0 ? row_sizes[i] : row_slopes[i]) / slope);
  });
  for (SizeRange& range : ranges) range.most = std::max(range.most, range.least);
  return ranges;
}

bool is_moderate(double ratio) { return ratio <= kModerate && ratio >= 1 / kModerate; }

// Gives sizes to the variables that are zero. The functions are the rows, the cost and the bounds.
Equilibration equilibrate(const ScalingEvidence& at, std::span<const SizeRange> ranges) {
  const Index n = std::ssize(ranges);
  const Index cost = std::ssize(at.rows);
  Equilibration terms(n, cost + 1 + n, at.jacobian != nullptr ? std::ssize(at.jacobian->values()) : 0);
  terms.add_constant(cost, at.cost);
  for (Index i = 0; i < cost; ++i) terms.add_constant(i, distance_of_row(at, i));
  for_each_slope(at, [&](Index i, Index j, double slope) { terms.add(i, j, slope); });
  for (Index j = 0; j < n; ++j) {
    if (ranges[j].is_known()) terms.fix(j, ranges[j].least);
    terms.add(cost, j, magnitude_of(at.slopes, j));
    terms.add(cost, j, magnitude_of(at.curvatures, j), 2);
    if (ranges[j].is_known()) continue;
    const double width = width_of(at, j);
    const double limit = std::isfinite(at.bounds.lower(j)) ? at.bounds.lower(j) : at.bounds.upper(j);
    terms.add(cost + 1 + j, j, 1);
    terms.add_constant(cost + 1 + j, std::isfinite(width) ? width : limit);
  }
  // Units are rounded to powers of two, so a rough answer serves. Of many variables mostly the common unit is
  // used, which settles much sooner.
  terms.solve(n > kMeshVariables ? 5 : n > kManyVariables ? 15 : 40);
  return terms;
}

double quantile_of(Vector values, double share) {
  const auto middle = values.begin() + static_cast<Index>(share * static_cast<double>(values.size()));
  std::ranges::nth_element(values, middle);
  return *middle;
}

// Brings a size that is not moderate to the nearer end of that range.
double moderating_unit(double size) {
  return size > kModerate                   ? unit_near(2 * size / kModerate)
         : size > 0 && size < 1 / kModerate ? unit_near(size)
                                            : 1;
}

// Whether some row is violated by far more than moves of the variables' sizes could mend, in these units.
bool has_distant_row(const ScalingEvidence& at, View units) {
  Vector reach(at.rows.size());
  for_each_slope(at, [&](Index i, Index j, double slope) {
    reach[i] += slope * std::max(units.empty() ? 1 : units[j], std::abs(at.x[j]));
  });
  for (Index i = 0; i < std::ssize(reach); ++i) {
    if (reach[i] > 0 && std::abs(at.limits.excess(i, at.rows[i])) > square(kModerate) * reach[i]) return true;
  }
  return false;
}

Vector unless_all_ones(Vector units) {
  clear_if_all_ones(units);
  return units;
}

}  // namespace

bool has_doubtful_variable(const ScalingEvidence& at) {
  const List<SizeRange> ranges = size_ranges(at);
  for (Index j = 0; j < std::ssize(ranges); ++j) {
    const SizeRange& range = ranges[j];
    const double size = range.is_known() || std::isinf(range.most) ? range.nearest_to(1) : range.most;
    if (!is_moderate(size) && !at.bounds.is_fixed(j)) return true;
  }
  return has_distant_row(at, {});
}

Vector estimate_variable_units(const ScalingEvidence& at) {
  // A magnitude this far below the move that matters means "nearly zero".
  constexpr double kNearlyZero = 1e-6;
  constexpr double kFewStrays = 0.25;  // as a share
  List<SizeRange> ranges = size_ranges(at);
  Vector units(ranges.size(), 1);
  if (at.slopes.empty()) {
    for (Index j = 0; j < std::ssize(units); ++j)
      units[j] = unit_near(ranges[j].is_known() ? ranges[j].least : std::min(1.0, ranges[j].most));
    return unless_all_ones(std::move(units));
  }
  const Index known = std::ranges::count_if(ranges, &SizeRange::is_known);
  if (!at.is_start) {
    for (SizeRange& range : ranges) range = range.is_known() ? range : SizeRange{1, 1};
  } else if (known < std::ssize(ranges)) {
    const Equilibration equilibration = equilibrate(at, ranges);
    for (Index j = 0; j < std::ssize(units); ++j) {
      if (!ranges[j].is_known())
        ranges[j].least = ranges[j].most = std::min(equilibration.size(j), width_of(at, j));
    }
  }

  // Most variables share one unit, often 1. If few stray from it, only those get their own.
  std::ranges::transform(ranges, units.begin(), [](const SizeRange& range) { return range.nearest_to(1); });
  // Where nearly all are zero, the common unit rests on a few constants, and counts only if it is far out.
  // Among very many, which mostly discretize a function, the powers of the mesh width look like units too.
  const bool is_weak = std::ssize(ranges) > kManyVariables && 2 * known < std::ssize(ranges);
  const bool is_mesh = is_weak && std::ssize(ranges) > kMeshVariables;
  const double median =
      is_mesh ? std::clamp(1.0, quantile_of(units, 0.1), quantile_of(units, 0.9)) : quantile_of(units, 0.5);

  const double common = is_moderate(is_weak ? std::sqrt(median) : median) ? 1 : median;
  const auto strays = [&](const SizeRange& range) {
    const double centre = is_weak ? median : common;
    return !is_moderate(range.nearest_to(centre) / centre);
  };
  const bool is_shared = (is_mesh && at.is_start) || std::ranges::count_if(ranges, strays) <
                                                         kFewStrays * static_cast<double>(ranges.size());
  // Among many estimates from one point some stray by chance.
  const bool trusts_strays = !at.is_start || std::ssize(ranges) <= kManyVariables;
  std::ranges::transform(ranges, units.begin(), [&](const SizeRange& range) {
    if (is_shared && !(trusts_strays && strays(range))) return unit_near(common);
    return unit_near(range.least < kNearlyZero * range.most
                         ? std::clamp(common, range.least, std::sqrt(range.least * range.most))
                         : range.least);
  });
  // A start of tiny numbers may only mean "nearly zero", which the rows then show.
  if (is_shared && has_distant_row(at, units) && !has_distant_row(at, {})) return {};
  CORDON_ENSURES(std::ranges::all_of(units, [](double unit) { return std::isnormal(unit); }));
  return unless_all_ones(std::move(units));
}

// Steep rows come down to a moderate slope (Wächter and Biegler 2006, section 3.8). A flat one may be at a
// stationary point, so it counts as small only if it is near its limit too.
Vector estimate_row_units(const ScalingEvidence& at, View variable_units) {
  Vector units(at.rows.size());
  copy(at.row_terms, Span(units).first(at.row_terms.size()));
  for_each_slope(at, [&](Index i, Index j, double slope) {
    if (!at.bounds.is_fixed(j))
      units[i] = std::max(units[i], slope * (variable_units.empty() ? 1 : variable_units[j]));
  });
  for (Index i = 0; i < std::ssize(units); ++i) {
    if (units[i] == 0 && i >= at.nonlinear_rows) {
      units[i] = 1;
      continue;
    }
    const double slope = units[i];
    const double distance = distance_of_row(at, i);
    const double size = slope > 0 ? std::max(slope, std::min(kModerate, distance)) : distance;
    units[i] = !variable_units.empty() && at.is_start && size > 0
                   ? unit_near((slope > 0 ? slope : size) / kUsualSlope)
                   : moderating_unit(size);
    // A row whose terms a run has driven to zero is not in small units.
    if (!at.is_start)
      units[i] =
          std::max(units[i], variable_units.empty() ? 1 : std::min(1.0, std::ranges::min(variable_units)));
  }
  return unless_all_ones(std::move(units));
}

double estimate_cost_unit(const ScalingEvidence& at, View variable_units) {
  double slope = 0;
  double size = std::max(std::abs(at.cost), at.least_cost);
  for (Index j = 0; j < std::ssize(at.slopes); ++j) {
    if (at.bounds.is_fixed(j)) continue;
    const double unit = variable_units.empty() ? 1 : variable_units[j];
    slope = std::max(slope, magnitude_of(at.slopes, j) * unit);
    size = std::max({size, slope, magnitude_of(at.curvatures, j) * unit * unit});
  }
  if (at.slopes.empty()) slope = size;
  // A sum over a mesh has slopes as small as its cells.
  if (std::ssize(at.slopes) > kMeshVariables && variable_units.empty() && slope < 1 && !at.rows.empty())
    size = std::max(size, slope * static_cast<double>(at.slopes.size()));
  // Without rows nothing is weighed against the cost, so a large one harms only when its square overflows.
  constexpr double kLargestAlone = 1e30;
  if (at.rows.empty())
    return slope > kLargestAlone ? unit_near(slope / kLargestAlone) : moderating_unit(std::min(size, 1.0));
  if (!variable_units.empty() && size > 0) return unit_near((slope > 0 ? slope : size) / kUsualSlope);
  return moderating_unit(slope > kModerate ? slope : std::min(size, 1.0));
}

}  // namespace cordon
