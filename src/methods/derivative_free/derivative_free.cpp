#include "methods/derivative_free/derivative_free.hpp"

#include "methods/derivative_free/feasible_differences.hpp"
#include "methods/derivative_free/initial_design.hpp"
#include "methods/derivative_free/known_samples.hpp"
#include "methods/derivative_free/projections.hpp"
#include "methods/derivative_free/rescaling.hpp"
#include "methods/derivative_free/sampling_run.hpp"

namespace cordon {
namespace {

constexpr double kFirstRadius = 1;
// Fits start from slopes alone, and wide secants would lead them into other basins.
constexpr double kFirstRadiusOfFit = 0.1;
// Below this resolution, differences gain digits for fewer evaluations.
constexpr double kResolutionOfHandOver = 1e-6;
constexpr double kFinestResolution = 1e-9;
// A run of more than so many times n + 1 iterations is crawling along a narrow valley.
constexpr Index kIterationsBeforeHandOver = 200;

constexpr auto kKernelNames = std::to_array<std::string_view>(
    {"quadratic interpolation", "quadratic regression", "cubic radial basis"});

bool has_ended(const Context& context) {
  const Point& point = context.iterate.point;
  return context.progress.is_unbounded({point.cost, point.violation}) || context.progress.is_at_root();
}

// Makes another attempt from the start, and keeps its end if that is better than the iterate.
void keep_better_end(Context& context, const Point& start, const std::function<void()>& attempt) {
  Iterate stranded = context.iterate;
  context.iterate.point = start;
  context.iterate.has_derivatives = false;
  attempt();
  if (!context.evaluator.is_better(context.iterate.point, stranded.point))
    context.iterate = std::move(stranded);
}

// The runs of one solve: a first one, and then restarts for as long as they help.
class Campaign {
 public:
  Campaign(Context& context, const DerivativeFreeSettings& settings)
      : context_(context),
        settings_(settings),
        space_(context.problem, point(), sizes_of_variables(context.problem, point().x)) {
    if (settings_.first_radius == 0)
      settings_.first_radius = is_fit(context.problem) ? kFirstRadiusOfFit : kFirstRadius;
    if (settings_.final_resolution > 0) return;
    settings_.final_resolution = settings.hand_over ? kResolutionOfHandOver : kFinestResolution;
    settings_.ends_when_settled = settings.hand_over != nullptr;
  }

  // False if noise leaves nothing for differences to do.
  bool run() {
    if (space_.dimension() == 0) return true;
    const bool may_hand_over = settings_.hand_over && !settings_.noise.is_present();
    if (may_hand_over) context_.progress.limit_turn(kIterationsBeforeHandOver * (space_.dimension() + 1));
    const double radius = resume();
    const Point start = point();
    ending_ = run_on_samples(context_, settings_, space_, radius);
    if (ending_ == Ending::on_plateau && !is_fit(context_.problem)) try_closer_samples(start, radius);
    const bool has_crawled = context_.progress.is_turn_over();
    context_.progress.end_turn_limit();
    if (has_ended(context_) || has_crawled) return true;
    if (!settings_.noise.is_present()) look_for_noise();
    if (settings_.noise.is_present()) prefer_regression();
    restart_while_gaining();
    return !settings_.noise.is_present();
  }

 private:
  const Point& point() const { return context_.iterate.point; }

  // The first samples may have leapt over all that the function has to show.
  void try_closer_samples(const Point& start, double radius) {
    constexpr double kCloser = 0.1;
    if (!context_.evaluator.is_better(point(), start) || has_ended(context_)) return;
    keep_better_end(context_, start,
                    [&] { ending_ = run_on_samples(context_, settings_, space_, kCloser * radius); });
  }

  void look_for_noise() {
    space_.centre_on(point());
    settings_.noise = measure_noise(context_.evaluator, space_, point());
    if (settings_.noise.is_present())
      context_.description += text(", measured noise of ", Rounded{settings_.noise.at(point().cost)});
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

  // Under noise it does better than interpolation.
  void prefer_regression() {
    if (!settings_.hand_over || settings_.kernel != Kernel::quadratic || settings_.restarts == 0) return;
    settings_.kernel = Kernel::regression;
    context_.description += ", then regression";
  }

  // Noise, or the edge of the domain, can shrink the resolution far from a minimizer. The next run then
  // begins far above that scale (Cartis, Fiala, Marteau and Roberts 2019).
  void restart_while_gaining() {
    constexpr double kGoldenShare = 0.618;  // keeps restarts from one centre from repeating their points
    double variety = 0;
    Index fruitless = 0;
    while ((settings_.noise.is_present() || ending_ == Ending::at_edge) && fruitless < settings_.restarts &&
           !has_ended(context_)) {
      variety = std::fmod(variety + kGoldenShare, 1.0);
      const Point to_beat = clearly_better_than(point());
      ending_ = run_on_samples(context_, settings_, space_, settings_.first_radius * (1 - variety / 2));
      fruitless = context_.evaluator.is_better(point(), to_beat) ? 0 : fruitless + 1;
    }
  }

  Point clearly_better_than(Point point) const {
    constexpr double kLeastRelativeGain = 1e-4;
    point.cost -= settings_.noise.is_present() ? settings_.noise.at(point.cost)
                                               : kLeastRelativeGain * std::abs(point.cost);
    if (point.violation > context_.progress.goal().feasibility_tolerance) point.violation /= 2;
    return point;
  }

  Context& context_;
  DerivativeFreeSettings settings_;
  SearchSpace space_;
  Ending ending_ = Ending::ordinary;
};

// Whether some parameter of a fit has no effect on residuals that are still large.
bool is_on_plateau(const Context& context) {
  constexpr double kNoEffect = 1e-6;
  const Iterate& iterate = context.iterate;
  if (!iterate.has_derivatives) return false;
  const Matrix& jacobian = iterate.derivatives.residual_jacobian;
  for (Index j = 0; j < jacobian.cols(); ++j) {
    double slope = 0;
    jacobian.for_each_in_column(j, [&](Index, Index slot) { slope += std::abs(jacobian.values()[slot]); });
    const double effect = slope * std::max(1.0, std::abs(iterate.point.x[j]));
    if (!context.problem.bounds.is_fixed(j) && effect < kNoEffect * norm(iterate.point.residuals))
      return true;
  }
  return false;
}

// The verdict, unlike a method, can make do without derivatives.
void hand_over(Context& context, const DerivativeFreeSettings& settings) {
  if (!context.first.evaluate(context.iterate)) return;
  context.progress.renew_patience();
  settings.hand_over();
}

}  // namespace

void minimize_without_derivatives(Context& context, const DerivativeFreeSettings& settings) {
  constexpr int kSquareMatricesKept =
      20;  // the system of 2n + 1 points has order 3n, and is kept with its inverse
  require_dense_memory(context.problem.n, context.problem.n, kSquareMatricesKept);
  context.description = kKernelNames.at(static_cast<std::size_t>(settings.kernel));
  const bool is_inside = enter_linear_constraints(context);
  if (is_inside && settings.keeps_linear_constraints && context.problem.linear.size() > 0)
    keep_linear_constraints(context);
  const Point start = context.iterate.point;
  const bool is_smooth = !is_inside || Campaign(context, settings).run();
  if (has_ended(context)) return;
  if (is_smooth && settings.hand_over) {
    hand_over(context, settings);
  } else {
    fit_multipliers(context);
  }

  // A long early step can strand a fit on a plateau, or where rounding looks like noise. Steps from accurate
  // slopes take another path.
  const bool may_try_again = is_fit(context.problem) && settings.hand_over && !settings.noise.is_present();
  if (may_try_again && !has_ended(context) && (!is_smooth || is_on_plateau(context)))
    keep_better_end(context, start, [&] { hand_over(context, settings); });
}

}  // namespace cordon
