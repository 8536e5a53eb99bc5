// The stress potential in a twisted square bar, which yields where the potential reaches the distance from
// the surface. Each grid has the same problem on a coarser one to lean on.
#include <cordon/cordon.hpp>
#include <cstdio>

namespace {

using cordon::Index;

cordon::Problem torsion(Index cells) {
  constexpr double kTwist = 10;
  const Index side = cells + 1;
  const double h = 1 / static_cast<double>(cells);
  cordon::Vector depths;
  for (Index i = 0; i < side; ++i) {
    for (Index j = 0; j < side; ++j)
      depths.push_back(h * static_cast<double>(std::min({i, j, cells - i, cells - j})));
  }
  cordon::Problem bar(side * side);
  bar.set_bounds(cordon::Vector(depths.size()), depths);
  bar.add_objective(
      "energy", cells * cells,
      [&](Index cell) {
        const Index node = cell / cells * side + cell % cells;
        return std::array{node, node + 1, node + side};
      },
      [h](auto u) { return (pow(u[1] - u[0], 2) + pow(u[2] - u[0], 2)) / 2 - kTwist * h * h * u[0]; });
  if (cells <= 4) return bar;

  // A node is the mean of the two coarse ones between which it lies. They are the same where it lies on one.
  cordon::Indices rows;
  cordon::Indices cols;
  for (Index node = 0; node < side * side; ++node) {
    for (const Index end : {0, 1}) {
      rows.push_back(node);
      cols.push_back((node / side + end) / 2 * (cells / 2 + 1) + (node % side + end) / 2);
    }
  }
  bar.set_coarse(torsion(cells / 2), cordon::Pattern::coordinate(rows, cols),
                 cordon::Vector(rows.size(), 0.5));
  return bar;
}

}  // namespace

int main() try {
  const cordon::Problem bar = torsion(128);
  const cordon::Result result = bar.solve(cordon::Vector(bar.size()));
  const auto yielded =
      std::ranges::count_if(result.array("bound_multipliers"), [](double force) { return force > 0; });
  std::printf("%s, %d iterations: the bar yields at %td of %d nodes\n", result.text("parts").c_str(),
              static_cast<int>(result.integer("iterations")), yielded, static_cast<int>(bar.size()));
  return result.converged() && yielded > 0 ? 0 : 1;
} catch (const std::exception& error) {
  std::fprintf(stderr, "%s\n", error.what());
  return 1;
}
