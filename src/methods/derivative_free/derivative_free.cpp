#include "methods/derivative_free/derivative_free.hpp"

#include "methods/derivative_free/feasible_differences.hpp"
#include "methods/derivative_free/initial_design.hpp"
#include "methods/derivative_free/known_samples.hpp"
#include "methods/derivative_free/rescaling.hpp"
#include "methods/derivative_free/sampling_run.hpp"
#include "methods/shared/multipliers.hpp"

namespace cordon {
namespace {

constexpr double kFirstRadius = 1;
// Fits start from slopes alone, and wide secants would lead them into other basins.
constexpr double kFirstRadiusOfFit = 0.1;
// Below this resolution, differences gain digits for fewer evaluations.
constexpr double kResolutionOfHandOver = 1e-6;
constexpr double kFinestResolution = 1e-9;

constexpr auto kKernelNames = std::to_array<std::string_view>(
    {"quadratic interpolation", "quadratic models of least change in a Sobolev norm", "quadratic regression",
     "cubic radial basis"});

bool has_ended(const Context& context) {
  return context.progress.is_stage_over() || context.progress.is_at_root();
}

// Moves the iterate to the nearest point that satisfies the bounds and the linear constraints, or else to one
// that violates them least. False in that case, and if the functions have no value there.
bool enter_linear_constraints(Context& context) {
  const Problem& problem = context.problem;
  const LinearRows& a = problem.linear;
  if (a.size() == 0) return true;
  Point point = context.iterate.point;
  const Matrix rows = assemble(*a.layout, a.values.data(), Storage::dense);
  LinearizedProgram program(problem.bounds, problem.n, problem.linear_limits, a.size(), context.checkpoint);
  program.linearize(point.x, View(point.constraints).subspan(problem.constraints.size), rows);
  const bool is_consistent = program.project();
  problem.bounds.move(point.x, 1, program.step(), point.x);
  if (!context.evaluator.evaluate(point)) return false;
  context.iterate.point = std::move(point);
  context.iterate.has_derivatives = false;
  return is_consistent;
}

// Gives the iterate its derivatives, and the multipliers that fit them best, for the verdict to judge.
void fit_multipliers(Context& context) {
  constexpr double kActiveWithin = 1e-6;
  Iterate& iterate = context.iterate;
  if (context.problem.rows() == 0 || !context.first.evaluate_finally(iterate) ||
      std::isinf(context.kkt.measure(iterate)))
    return;
  LinearizedProgram program = program_for(context);
  estimate_multipliers(iterate, context.kkt.cost_gradient(), program, kActiveWithin);
}

// The runs of one solve: a first one, and then restarts for as long as they help.
class Campaign {
 public:
  Campaign(Context& context, const DerivativeFreeSettings& settings)
      : context_(context), settings_(settings), space_(context.problem, point()) {
    if (settings_.first_radius == 0)
      settings_.first_radius = is_fit(context.problem) ? kFirstRadiusOfFit : kFirstRadius;
    if (settings_.final_resolution > 0) return;
    settings_.final_resolution = settings.hands_over ? kResolutionOfHandOver : kFinestResolution;
    settings_.ends_when_settled = settings.hands_over;
  }

  void run() {
    if (space_.dimension() == 0) return;
    is_at_edge_ = run_on_samples(context_, settings_, space_, resume());
    if (has_ended(context_)) return;
    if (!settings_.noise.is_present()) look_for_noise();
    const bool leaves_noise = settings_.hands_over && interpolates_quadratics(settings_.kernel);
    if (!settings_.noise.is_present() || !leaves_noise) restart_while_gaining();
  }

 private:
  const Point& point() const { return context_.iterate.point; }

  void look_for_noise() {
    space_.centre_on(point());
    context_.noise = settings_.noise = measure_noise(context_.evaluator, space_, point());
    if (settings_.noise.is_present())
      context_.description += text(", measured noise of ", Rounded{settings_.noise.at(point().cost) *
                                                                   context_.evaluator.scaling().cost});
  }

  // Unless it retraces an earlier run, this one starts from the best known point, at the scale of the known
  // points around that. Returns the first radius.
  double resume() {
    constexpr double kLeastShare = 1e-3;  // the nearest points may be a stencil of differences
    const double radius = settings_.first_radius;
    Evaluator& evaluator = context_.evaluator;
    if (context_.problem.known_points.empty() || is_design_known(context_.problem, space_, radius))
      return radius;
    evaluator.adopt_known_points();
    if (evaluator.is_linearly_feasible(evaluator.best().x)) context_.iterate.point = evaluator.best();
    space_.centre_on(point());
    return std::clamp(radius_of_known_points(evaluator, space_, 2 * space_.dimension()), kLeastShare * radius,
                      radius);
  }

  // Noise, or the edge of the domain, can shrink the resolution far from a minimizer. The next run then
  // begins far above that scale (Cartis, Fiala, Marteau and Roberts 2019).
  void restart_while_gaining() {
    constexpr double kGoldenShare = 0.618;  // keeps restarts from one centre from repeating their points
    double variety = 0;
    Index fruitless = 0;
    while ((settings_.noise.is_present() || is_at_edge_) && fruitless < settings_.restarts &&
           !has_ended(context_)) {
      variety = std::fmod(variety + kGoldenShare, 1.0);
      const Point to_beat = clearly_better_than(point());
      is_at_edge_ = run_on_samples(context_, settings_, space_, settings_.first_radius * (1 - variety / 2));
      fruitless = context_.evaluator.is_better(point(), to_beat) ? 0 : fruitless + 1;
    }
  }

  Point clearly_better_than(Point point) const {
    constexpr double kLeastRelativeGain = 1e-4;
    point.cost -= settings_.noise.is_present() ? settings_.noise.at(point.cost)
                                               : kLeastRelativeGain * std::abs(point.cost);
    if (!context_.evaluator.is_feasible(point)) point.violation /= 2;
    return point;
  }

  Context& context_;
  DerivativeFreeSettings settings_;
  SearchSpace space_;
  bool is_at_edge_ = false;
};

}  // namespace

void minimize_without_derivatives(Context& context, const DerivativeFreeSettings& settings) {
  constexpr int kSquareMatricesKept =
      20;  // the system of 2n + 1 points has order 3n, and is kept with its inverse
  require_dense_memory(context.problem.n, context.problem.n, kSquareMatricesKept);
  context.description = kKernelNames.at(static_cast<std::size_t>(settings.kernel));
  const bool is_inside = enter_linear_constraints(context);
  if (is_inside && settings.keeps_linear_constraints && context.problem.linear.size() > 0)
    keep_linear_constraints(context);
  if (is_inside) Campaign(context, settings).run();
  if (!has_ended(context) && (!settings.hands_over || context.noise.is_present())) fit_multipliers(context);
}

}  // namespace cordon
