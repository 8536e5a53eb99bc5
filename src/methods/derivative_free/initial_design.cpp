#include "methods/derivative_free/initial_design.hpp"

#include <array>
#include <numeric>

#include "methods/derivative_free/known_samples.hpp"

namespace cordon {
namespace {

// Takes from v its parts along the leading columns, which are orthonormal.
void orthogonalize(const DenseMatrix& columns, Index count, Span v) {
  for (Index k = 0; k < count; ++k) add_scaled(v, -dot(columns.column(k), v), columns.column(k));
}

// Column k becomes the unit vector, orthogonal to those before it, that is nearest to an axis.
void choose_direction(DenseMatrix& directions, Index k) {
  Index axis = 0;
  double least = kInfinity;
  for (Index j = 0; j < directions.rows(); ++j) {
    double spanned = 0;
    for (Index i = 0; i < k; ++i) spanned += square(directions(j, i));
    if (spanned >= least) continue;
    least = spanned;
    axis = j;
  }
  directions(axis, k) = 1;
  orthogonalize(directions, k, directions.column(k));
  normalize(directions.column(k));
}

// Sets out = factor * step if the space allows most of that.
bool try_multiple(SearchSpace& space, double factor, View step, Span out) {
  constexpr double kEnough = 0.8;
  assign_scaled(out, factor, step);
  space.project(out);
  return dot(out, step) / factor >= kEnough * dot(step, step);
}

// The second point of a line lies opposite the first, nearer if it must, or else halfway to it.
DenseMatrix plan_steps(SearchSpace& space, double radius, Index count) {
  constexpr double kNearer = 0.3;
  const Index n = space.dimension();
  DenseMatrix steps(n, count);
  spread_steps(space, radius, steps);
  for (Index k = n; k < count; ++k) {
    const View first = steps.column(k - n);
    if (!try_multiple(space, -1, first, steps.column(k)) &&
        !try_multiple(space, -kNearer, first, steps.column(k)))
      assign_scaled(steps.column(k), 0.5, first);
  }
  return steps;
}

}  // namespace

void spread_steps(SearchSpace& space, double radius, DenseMatrix& steps) {
  const Index n = space.dimension();
  DenseMatrix directions(n, n);
  Vector opposite(n);
  for (Index k = 0; k < n; ++k) {
    const Span direction = directions.column(k);
    const Span step = steps.column(k);
    choose_direction(directions, k);
    assign_scaled(step, radius, direction);
    assign_scaled(opposite, -radius, direction);
    space.project(step);
    space.project(opposite);
    if (-dot(opposite, direction) > dot(step, direction)) copy(opposite, step);
    copy(step, direction);
    orthogonalize(directions, k, direction);
    normalize(direction);
  }
}

bool is_design_known(const Problem& problem, SearchSpace& space, double radius) {
  Vector x(problem.n);
  const DenseMatrix steps = plan_steps(space, radius, space.dimension());
  for (Index k = 0; k < steps.cols(); ++k) {
    space.displace(steps.column(k), x);
    if (problem.known_points.find(x) != nullptr) return true;
  }
  return false;
}

List<Point> sample_initial_design(Evaluator& evaluator, SearchSpace& space, const Point& centre,
                                  double radius, Index count) {
  // No two of these, times 1, -1, -0.3 or 0.5, coincide, so the points of one line stay apart.
  constexpr std::array kRetreats{1.0, 0.7, -0.45, 0.17, -0.06, 0.013, -1e-3, 1e-4, -1e-6};
  const DenseMatrix steps = plan_steps(space, radius, count - 1);
  List<Point> design{centre};
  Indices missing(count - 1);
  std::iota(missing.begin(), missing.end(), 0);
  if (!evaluator.problem().known_points.empty() && !is_design_known(evaluator.problem(), space, radius))
    substitute_known_points(evaluator, space, steps, radius, design, missing);
  Vector step(space.dimension());
  for (const double retreat : kRetreats) {
    List<Point> batch(missing.size(), centre);
    for (std::size_t i = 0; i < missing.size(); ++i) {
      const View planned = steps.column(missing[i]);
      if (!try_multiple(space, retreat, planned, step)) assign_scaled(step, std::abs(retreat), planned);
      space.displace(step, batch[i].x);
    }
    evaluator.evaluate_all(batch);
    for (std::size_t i = 0; i < missing.size(); ++i) {
      if (!batch[i].has_value()) continue;
      design.push_back(std::move(batch[i]));
      missing[i] = -1;
    }
    std::erase(missing, -1);
  }
  return design;
}

bool combine_gainful_moves(SearchSpace& space, std::span<const Point> design, Span x) {
  constexpr double kMostOverlap = 0.1;
  List<const Point*> gainful;
  for (const Point& point : design) {
    if (point.cost < design.front().cost) gainful.push_back(&point);
  }
  std::ranges::stable_sort(gainful, {}, &Point::cost);
  Vector sum(space.dimension());
  Vector move(space.dimension());
  Index moves = 0;
  for (const Point* point : gainful) {
    space.locate(point->x, move);
    add_scaled(move, -1, space.centre());
    if (std::abs(dot(move, sum)) > kMostOverlap * dot(move, move)) continue;  // its line has had its turn
    add_scaled(sum, 1, move);
    ++moves;
  }
  space.project(sum);
  space.displace(sum, x);
  return moves > 1;
}

}  // namespace cordon
