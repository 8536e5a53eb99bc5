#include "methods/multilevel/multilevel.hpp"

#include "curvature/exact_curvature.hpp"
#include "globalization/trust_region_loop.hpp"
#include "methods/smooth/smooth_model.hpp"
#include "subproblem/multilevel/multilevel_step.hpp"

namespace cordon {
namespace {

// Each coarse value is a weighted mean of the fine ones that it reaches.
Vector restricted(const SparseMatrix& prolongation, View x) {
  const SparsePattern& pattern = prolongation.pattern();
  Vector coarse(pattern.cols);
  multiply_transposed(prolongation, x, coarse);
  for (Index j = 0; j < pattern.cols; ++j) {
    double weights = 0;
    for (Index k = pattern.starts[j]; k < pattern.starts[j + 1]; ++k)
      weights += std::abs(prolongation.values()[k]);
    if (weights > 0) coarse[j] /= weights;
  }
  return coarse;
}

// It only gives a start, so it needs few digits, and its failure is none of the solve's.
Vector solve_coarse(const Context& fine, const Problem& problem, const Vector& start) {
  constexpr Index kMostIterations = 50;
  constexpr double kTolerance = 1e-4;
  const std::optional<Problem> ordinary = make_ordinary(problem, 1);
  Iterate iterate{.point = {.x = start}};
  problem.bounds.project(iterate.point.x);
  Machinery machinery(ordinary ? *ordinary : problem, iterate, {.tolerances = {kTolerance}});
  Context& coarse = machinery.context;
  coarse.checkpoint = fine.checkpoint;
  coarse.progress.begin_stage(kMostIterations);
  if (coarse.evaluator.evaluate(iterate.point) && coarse.first.evaluate(iterate))
    minimize_on_levels(coarse, 0);
  return iterate.point.x;
}

// The coarse solution may replace the start, or correct it. The first is smoother, and the second keeps
// boundary values that are no variables.
void start_from_coarse(Context& context) {
  const CoarseProblem& coarse = *context.problem.coarse;
  const View units = context.evaluator.scaling().variables;
  Vector x = context.iterate.point.x;
  multiply_each(x, units);
  const Vector start = restricted(coarse.prolongation, x);
  const Vector solution = solve_coarse(context, coarse.problem, start);

  std::array<Point, 2> candidates{Point{.x = Vector(x.size())}, Point{.x = x}};
  add_product(coarse.prolongation, start, candidates[1].x, -1);
  for (Point& candidate : candidates) {
    add_product(coarse.prolongation, solution, candidate.x);
    divide_each(candidate.x, units);
  }
  context.evaluator.evaluate_all(candidates);
  Iterate best{candidates[context.evaluator.is_better(candidates[1], candidates[0]) ? 1 : 0]};
  if (context.evaluator.is_better(best.point, context.iterate.point) && context.first.evaluate(best))
    swap(context.iterate, best);
}

}  // namespace

void minimize_on_levels(Context& context, double first_radius) {
  const Problem& problem = context.problem;
  if (problem.coarse && context.progress.iterations() == 0) start_from_coarse(context);
  List<Transfer> transfers;
  for (const CoarseProblem* coarse = problem.coarse.get(); coarse != nullptr;
       coarse = coarse->problem.coarse.get())
    transfers.emplace_back(coarse->prolongation,
                           transfers.empty() ? context.evaluator.scaling().variables : View());
  context.description = transfers.empty() ? "one level" : text(transfers.size() + 1, " levels");

  MatrixCurvature curvature(context.evaluator, context.first, context.storage);
  MultilevelStep steps(problem.bounds, std::move(transfers));
  // The region is a cube.
  const double radius = first_radius > 0 ? first_radius : std::max(1.0, max_norm(context.iterate.point.x));
  SmoothModel model(context, curvature, steps, nullptr, {.first_radius = radius});
  ClassicalRadius region;
  MonotoneAcceptance acceptance;
  run_trust_region(model, region, acceptance, context.progress);
}

}  // namespace cordon
