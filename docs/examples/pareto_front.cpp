// Traces the front of Fonseca and Fleming (1995) from many starts, and draws it in pareto_front.svg. It is
// concave, so a weighted sum of the objectives would find only its ends.
#include <cordon/cordon.hpp>
#include <cstdio>
#include <fstream>
#include <random>

namespace {

constexpr double kCentre = 0.7071067811865476;

// The front is the image of the segment between the two centres.
constexpr auto objectives = [](auto x) {
  using std::exp, std::pow;
  return std::array{1 - exp(-pow(x[0] - kCentre, 2) - pow(x[1] - kCentre, 2)),
                    1 - exp(-pow(x[0] + kCentre, 2) - pow(x[1] + kCentre, 2))};
};

void put_point(std::ostream& svg, std::array<double, 2> x) {
  svg << 100 * objectives(x)[0] << ',' << 100 - 100 * objectives(x)[1] << ' ';
}

}  // namespace

int main() try {
  cordon::Problem problem(2);
  problem.add_residuals(
      "objectives", 1, [](cordon::Index) { return cordon::runs<2>(0); }, objectives);
  problem.set_loss("pareto").set_bounds({-1, -1}, {1, 1});

  std::ofstream svg("pareto_front.svg");
  svg << "<svg xmlns='http://www.w3.org/2000/svg' viewBox='-5 -5 110 110' fill='none' "
         "style='background:white'>\n"
      << "<marker id='end' overflow='visible'><circle r='4' fill='steelblue'/></marker>\n"
      << "<path d='M0,0 V100 H100' stroke='black' stroke-width='0.3'/>\n"
      << "<polyline stroke='orange' stroke-width='0.5' points='";
  for (int k = -50; k <= 50; ++k) put_point(svg, {kCentre * k / 50, kCentre * k / 50});
  svg << "'/>\n";

  std::mt19937 engine(1);
  std::uniform_real_distribution place(-1.0, 1.0);
  int on_front = 0;
  constexpr int kStarts = 60;
  for (int run = 0; run < kStarts; ++run) {
    const std::array start{place(engine), place(engine)};
    const cordon::Result result = problem.solve(start);
    const cordon::Vector x = result.x();
    on_front += result.converged() && std::abs(x[0] - x[1]) < 1e-6 && std::abs(x[0]) < kCentre + 1e-6 ? 1 : 0;
    svg << "<polyline stroke='silver' stroke-width='0.2' marker-end='url(#end)' points='";
    put_point(svg, start);
    put_point(svg, {x[0], x[1]});
    svg << "'/>\n";
  }
  svg << "</svg>\n" << std::flush;
  std::printf("%d of %d starts ended on the front; see pareto_front.svg\n", on_front, kStarts);
  return svg && on_front == kStarts ? 0 : 1;
} catch (const std::exception& error) {
  std::fprintf(stderr, "%s\n", error.what());
  return 1;
}
