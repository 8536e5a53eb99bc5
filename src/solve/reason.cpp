#include "solve/reason.hpp"

#include <numeric>

#include "globalization/acceptance.hpp"

namespace cordon {
namespace {

String name_shortfall(const Context& context, const Shortfall& worst) {
  using enum Shortfall::Test;
  const Index n = context.problem.n;
  const bool is_row = worst.test == feasibility || worst.test == complementarity || worst.index >= n;
  const String name =
      is_row ? name_of_row(worst.index - (worst.test == gap ? n : 0), context.problem.constraints.size)
      : worst.index < 0 ? "the subgradient"
                        : text("variable ", worst.index);
  constexpr auto kTests = std::to_array<std::string_view>(
      {"", "cancellation", "gap", "gain", "complementarity", "stationarity", "feasibility"});
  if (worst.test == none || std::isinf(worst.excess))
    return worst.test == none ? "" : text(" Furthest from its test, counting from 0, is ", name, ".");
  return text(" Furthest from its test, counting from 0, is ", name, ", which misses that of ",
              kTests.at(static_cast<std::size_t>(worst.test)), " by a factor of ", Rounded{worst.excess},
              ".");
}

String name_idle_variables(const Indices& variables) {
  constexpr std::size_t kMostNamed = 8;
  if (variables.empty()) return "";
  String names;
  for (std::size_t k = 0; k < std::min(kMostNamed, variables.size()); ++k)
    names += text(k > 0 ? ", " : "", variables[k]);
  if (variables.size() > kMostNamed) names += text(" and ", variables.size() - kMostNamed, " more");
  return text(variables.size() == 1 ? " Variable " : " Variables ", names, ", counting from 0, ",
              variables.size() == 1 ? "has" : "have", " no effect here.");
}

String state_ending(const Context& context, const Verdict& verdict) {
  const Scaling& units = context.evaluator.scaling();
  const Point& point = context.iterate.point;
  const Certificate& certificate = verdict.certificate;
  const Rounded stationarity{certificate.stationarity};
  const Rounded residual{max_norm(point.residuals) * units.residuals};
  const Rounded violation{certificate.violation};
  switch (verdict.status) {
    case Status::converged:
      if (context.certifier.wants_root())
        return text("The largest residual is ", residual, ", within the tolerance.");
      return text("The stationarity is ", stationarity,
                  certificate.stationarity <= context.certifier.tolerances().optimality
                      ? ", within the tolerance."
                      : ", as small as rounding allows.");
    case Status::iteration_limit:
      return text("The limit of ", context.progress.limits().iterations, " iterations was reached.");
    case Status::evaluation_limit:
      return text("The limit of ", context.evaluator.counts().evaluations, " evaluations was reached.");
    case Status::time_limit:
      return "The time limit was reached.";
    case Status::stopped:
      return "A callback asked to stop.";
    case Status::unbounded:
      return text("The cost fell to ", Rounded{point.cost * units.cost}, ", below unbounded_below.");
    case Status::infeasible:
      return text("The constraints are violated by ", violation, ", and no nearby point violates them less.");
    case Status::rootless:
      return text("This point minimizes the residuals, but the largest is ", residual, ", and equation ",
                  context.certifier.worst_equation(point).value_or(0),
                  ", counting from 0, is furthest from its tolerance. Try another start, or raise "
                  "feasibility_tolerance.");
    default:
      break;
  }
  if (std::isnan(certificate.stationarity)) return "The derivatives are undefined at the last point.";
  if (verdict.has_run_away)
    return "The variables grew slowly without end, until rounding hid what is left to gain.";
  if (certificate.worst.test == Shortfall::Test::feasibility)
    return text("The constraints are violated by ", violation,
                ", and the method can reduce that no further.");
  return text(
      "The stationarity is ", stationarity,
      verdict.is_slow ? ", and steps gain too little of what is left." : ", and no step improves the point.");
}

// The central difference of the Lagrangian along one variable; NaN where there is none.
double differenced_slope(Context& context, Index j, double relative_step) {
  const Point& centre = context.iterate.point;
  const Weights& weights = context.kkt.weights();
  const Stencil stencil = Stencil::central(context.problem.bounds, j, centre.x[j],
                                           relative_step * std::max(1.0, std::abs(centre.x[j])));
  const auto change_at = [&](double offset) {
    Point point = centre;
    point.x[j] += offset;
    if (!context.evaluator.evaluate(point)) return kNaN;
    add_scaled(point.residuals, -1, centre.residuals);
    add_scaled(point.constraints, -1, centre.constraints);
    return point.objective - centre.objective + dot(weights.residuals, point.residuals) +
           dot(weights.constraints, point.constraints);
  };
  return stencil.far == 0 ? kNaN : stencil.slope(change_at(stencil.near), change_at(stencil.far));
}

}  // namespace

String name_of_row(Index i, Index nonlinear_rows) {
  return i < nonlinear_rows ? text("constraint ", i) : text("linear constraint ", i - nonlinear_rows);
}

// A wrong derivative leaves its entry of the gradient large, so the largest entries are the suspects. Two
// steps give two estimates, and the gap between them shows how far they can be trusted.
String blame_derivatives(Context& context) {
  constexpr Index kMostSuspects = 10;
  constexpr double kStep = 1e-5;
  constexpr double kClearMultiple = 10;
  const Problem& problem = context.problem;
  // With a term, or with several costs, the gradient is not that of the cost.
  if (problem.term || problem.loss().rivalry() != Rivalry::none) return "";
  if (!problem.has_first_derivatives() || context.certifier.has_subgradients() ||
      !context.iterate.has_derivatives || std::isinf(context.kkt.measure(context.iterate))) {
    return "";
  }
  const View given = context.kkt.gradient();
  Indices suspects(problem.n);
  std::iota(suspects.begin(), suspects.end(), 0);
  std::ranges::stable_sort(suspects, std::greater(), [&](Index j) { return std::abs(given[j]); });
  suspects.resize(std::min(problem.n, kMostSuspects));
  for (const Index j : suspects) {
    const double fine = differenced_slope(context, j, kStep);
    const double doubt = std::abs(fine - differenced_slope(context, j, 3 * kStep)) +
                         noise_level(context.iterate.point.cost) / kStep;
    if (!(std::abs(given[j] - fine) > std::max(kClearMultiple * doubt, std::abs(given[j]) / kClearMultiple)))
      continue;
    const double unit = context.evaluator.scaling().cost / context.evaluator.scaling().variable(j);
    return text(" The given derivatives disagree with differences: along variable ", j,
                " they make the slope ", Rounded{given[j] * unit}, ", and differences make it ",
                Rounded{fine * unit}, ". cordon_check_derivatives names the entries.");
  }
  return "";
}

String explain(const Context& context, const Verdict& verdict) {
  return state_ending(context, verdict) +
         (verdict.status == Status::converged ? "" : name_shortfall(context, verdict.certificate.worst)) +
         name_idle_variables(verdict.without_effect);
}

}  // namespace cordon
