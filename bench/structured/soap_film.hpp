#pragma once

#include <cordon/cordon.hpp>

namespace cordon::bench {

// The least surface over the unit square on a wavy frame, with a grid of so many cells on each side.
struct SoapFilm {
  Index cells;
  bool has_obstacle;  // a ball that pushes it up

  Index side() const { return cells + 1; }
  Index size() const { return side() * side(); }

  Problem alone() const {
    const double h = 1.0 / static_cast<double>(cells);
    Vector lower(size(), -kInfinity);
    Vector upper(size(), kInfinity);
    for (Index node = 0; node < size(); ++node) {
      const auto [i, j] = std::div(node, side());
      const double x = static_cast<double>(i) * h - 0.5;
      const double y = static_cast<double>(j) * h - 0.5;
      if (has_obstacle && x * x + y * y < 0.09) lower[node] = std::sqrt(0.09 - x * x - y * y);
      if (i % cells == 0 || j % cells == 0) lower[node] = upper[node] = 0.05 * std::sin(6 * (x + y));
    }
    // The corner with the right angle comes first.
    const auto triangle = [&](Index k) {
      const Index node = k / 2 / cells * side() + k / 2 % cells;
      return std::array{k % 2 == 0 ? node : node + side() + 1, node + 1, node + side()};
    };
    Problem problem(size());
    problem.set_bounds(lower, upper).add_objective("area", 2 * cells * cells, triangle, [h](const auto& u) {
      using std::sqrt;
      return sqrt(h * h + (u[1] - u[0]) * (u[1] - u[0]) + (u[2] - u[0]) * (u[2] - u[0])) * (h / 2);
    });
    return problem;
  }

  // Each coarser grid has half the cells on a side, and is interpolated bilinearly.
  Problem with_levels() const {
    Problem problem = alone();
    if (cells % 2 != 0 || cells <= 4) return problem;
    const SoapFilm coarse{cells / 2, has_obstacle};
    Indices rows;
    Indices cols;
    for (Index node = 0; node < size(); ++node) {
      const auto [i, j] = std::div(node, side());
      for (const Index corner : {0, 1, 2, 3}) {
        rows.push_back(node);
        cols.push_back((i + corner / 2) / 2 * coarse.side() + (j + corner % 2) / 2);
      }
    }
    problem.set_coarse(coarse.with_levels(), Pattern::coordinate(rows, cols), Vector(rows.size(), 0.25));
    return problem;
  }
};

}  // namespace cordon::bench
