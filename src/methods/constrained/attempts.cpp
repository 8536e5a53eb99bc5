#include "methods/constrained/attempts.hpp"

#include "methods/constrained/funnel_sqp.hpp"
#include "methods/constrained/tangent_constraints.hpp"

namespace cordon {
namespace {

// Beyond this many entries in all, a matrix for each constraint costs more than it saves.
constexpr double kMostPartitionedEntries = 2e7;
// A run that is this long is crawling, and other means may do better.
constexpr Index kLeastTurn = 200;
constexpr Index kTurnPerVariable = 3;

constexpr auto kLagrangianNames =
    std::to_array<std::string_view>({"exact", "partitioned sr1", "damped bfgs"});

double partitioned_entries(const Problem& problem) {
  const std::optional<Layout>& layout = problem.constraints.jacobian_layout;
  const auto rows = static_cast<double>(problem.constraints.size);
  const double filled = layout ? static_cast<double>(layout->count()) : rows * static_cast<double>(problem.n);
  return rows > 0 ? square(filled) / rows : 0;
}

// Runs one method after another until the problem is settled, and keeps the best ending.
class Attempts {
 public:
  explicit Attempts(Context& context) : context_(context), start_(context.iterate) {}

  // These return true when there is no point in another attempt.
  bool go_on(const std::function<void()>& method, bool is_limited = true) {
    Progress& progress = context_.progress;
    if (is_limited) progress.limit_turn(kLeastTurn + kTurnPerVariable * context_.problem.n);
    progress.renew_patience();
    // Derivatives that have begun to fail are no fault of the start, so they only cost the attempt.
    if (context_.iterate.has_derivatives || context_.first.evaluate(context_.iterate)) method();
    const bool was_cut_short = progress.is_turn_over();
    progress.end_turn_limit();
    if (is_settled()) return true;
    if (!context_.evaluator.is_better(best_.point, context_.iterate.point)) {
      best_ = context_.iterate;
      best_was_cut_short_ = was_cut_short;
    }
    return false;
  }

  bool start_again(const std::function<void()>& method) {
    context_.iterate = start_;
    return go_on(method);
  }

  // For a solution that is in doubt: runs a method from it, and keeps the outcome only if that is a better
  // one.
  void challenge(const std::function<void()>& method) {
    const Iterate solution = context_.iterate;
    if (!go_on(method) || context_.iterate.point.cost >= solution.point.cost) context_.iterate = solution;
  }

  void finish(const std::function<void()>& method) {
    context_.iterate = best_;
    if (best_was_cut_short_ && !go_on(method, false)) context_.iterate = best_;
  }

 private:
  bool is_settled() {
    const Point& point = context_.iterate.point;
    const Goal& goal = context_.progress.goal();
    if (context_.progress.is_unbounded({point.cost, point.violation})) return true;
    // Linear rows contradict each other everywhere if they do anywhere.
    if (point.violation > goal.feasibility_tolerance) return context_.problem.constraints.size == 0;
    if (!context_.iterate.has_derivatives) return false;
    const Differences* differences = context_.first.differences();
    const double resolution = differences != nullptr ? differences->resolution(point) : 0;
    return context_.optimality.measure(context_.iterate) <= goal.tolerance + resolution;
  }

  Context& context_;
  Iterate start_;
  Iterate best_;
  bool best_was_cut_short_ = false;
};

}  // namespace

LocalSettings local_settings(const Problem& problem, const SqpSettings& settings) {
  const LagrangianKind automatic =
      problem.has_hessian() || problem.has_hessian_products()   ? LagrangianKind::exact
      : partitioned_entries(problem) <= kMostPartitionedEntries ? LagrangianKind::partitioned
                                                                : LagrangianKind::bfgs;
  return {settings.curvature.value_or(automatic),
          problem.residuals.hessian.is_given() ? ResidualCurvature::included : ResidualCurvature::omitted};
}

// The second attempt mends the usual causes of a crawl: variables of very different sizes, and a quasi-Newton
// or Gauss-Newton model that lacks curvature. What is left after that is a bad basin, which only another path
// from the start avoids.
void minimize_by_sqp(Context& context, const SqpSettings& settings,
                     const std::function<void()>& other_method) {
  const auto sqp_with = [&context](LocalSettings choices, double first_radius) {
    return [&context, choices, first_radius] {
      context.description +=
          text(context.description.empty() ? "" : ", then ",
               kLagrangianNames.at(static_cast<std::size_t>(choices.curvature)), " curvature");
      LocalProblem local(context, choices);
      minimize_by_funnel_sqp(local, first_radius);
    };
  };
  const LocalSettings plain = local_settings(context.problem, settings);
  const LocalSettings careful{settings.curvature.value_or(LagrangianKind::exact), ResidualCurvature::included,
                              RegionShape::proportional};
  constexpr double kCautiousRadius = 0.1;
  context.require_derivatives();
  Attempts attempts(context);
  if (attempts.go_on(sqp_with(plain, settings.first_radius))) {
    if (!rests_on_tangent_constraints(context)) return;
    return attempts.challenge([&] {
      LocalProblem local(context, plain);
      if (step_across_tangent_constraints(local)) minimize_by_funnel_sqp(local, kCautiousRadius);
    });
  }
  if (attempts.go_on(sqp_with(careful, kCautiousRadius))) return;
  if (other_method && attempts.start_again(other_method)) return;
  if (attempts.start_again(sqp_with(careful, kCautiousRadius))) return;
  attempts.finish(sqp_with(careful, kCautiousRadius));
}

}  // namespace cordon
