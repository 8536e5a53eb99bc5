#include "subproblem/multilevel/level.hpp"

#include <numeric>

namespace cordon {

void Level::assign(const SymmetricMatrix& matrix) {
  const Index n = matrix.size();
  starts.assign(n + 2, 0);
  matrix.for_each([&](Index i, Index j, Index /*slot*/) {
    ++starts[j + 2];
    if (i != j) ++starts[i + 2];
  });
  std::partial_sum(starts.begin(), starts.end(), starts.begin());
  rows.resize(starts.back());
  values.resize(starts.back());
  diagonal.resize(n);
  matrix.for_each([&, entries = matrix.values()](Index i, Index j, Index slot) {
    const auto append = [&](Index row, Index col) {
      rows[starts[col + 1]] = row;
      values[starts[col + 1]++] = entries[slot];
    };
    append(i, j);
    i != j ? append(j, i) : void(diagonal[j] = entries[slot]);
  });
  starts.pop_back();
}

SymmetricMatrix Level::matrix() const {
  Coordinates entries;
  Vector lower_values;
  for (Index j = 0; j < size(); ++j) {
    for (Index k = starts[j]; k < starts[j + 1]; ++k) {
      if (rows[k] < j) continue;
      entries.add(rows[k], j);
      lower_values.push_back(values[k]);
    }
  }
  Indices slots;
  SymmetricMatrix whole(size(), std::move(entries), slots);
  for (std::size_t k = 0; k < lower_values.size(); ++k) whole.values()[slots[k]] = lower_values[k];
  return whole;
}

double Level::smooth(bool backwards) {
  double decrease = 0;
  for (Index k = 0, n = size(); k < n; ++k) {
    const Index j = backwards ? n - 1 - k : k;
    const double slope = gradient[j];
    if (slope == 0 && diagonal[j] >= 0) continue;
    const double least = diagonal[j] > 0 ? step[j] - slope / diagonal[j] : std::copysign(kInfinity, -slope);
    const double target = std::min(std::max(least, lower[j]), upper[j]);
    const double move = target - std::exchange(step[j], target);
    if (move == 0) continue;
    decrease -= move * (slope + move * diagonal[j] / 2);
    add_column(j, move, gradient);
  }
  return decrease;
}

double Level::search_along(View direction, Vector& work) {
  const double slope = dot(gradient, direction);
  if (!(slope < 0)) return 0;
  work.assign(size(), 0);
  double longest = kInfinity;
  for (Index j = 0; j < size(); ++j) {
    if (direction[j] == 0) continue;
    add_column(j, direction[j], work);
    longest = std::min(longest, ((direction[j] > 0 ? upper[j] : lower[j]) - step[j]) / direction[j]);
  }
  const double curvature = dot(direction, work);
  const double length = std::min(std::max(1.0, longest), curvature > 0 ? -slope / curvature : kInfinity);
  for (Index j = 0; j < size(); ++j)
    step[j] = std::min(std::max(step[j] + length * direction[j], lower[j]), upper[j]);
  add_scaled(gradient, length, work);
  return -length * (slope + length * curvature / 2);
}

}  // namespace cordon
