#include "solve/analysis/solution_point.hpp"

namespace cordon {
namespace {

Machinery::Settings without_budget(const Options& options) {
  Machinery::Settings settings = settings_of(options);
  settings.budget = {};
  settings.differencing = std::max(settings.differencing, Differencing::central);
  return settings;
}

// Moves the user's parameters, for as long as it lasts.
class MovedParameters {
 public:
  MovedParameters(Span parameters, double step, View direction)
      : parameters_(parameters), own_(parameters.begin(), parameters.end()) {
    add_scaled(parameters, step, direction);
  }
  ~MovedParameters() { copy(own_, parameters_); }
  MovedParameters(const MovedParameters&) = delete;
  MovedParameters& operator=(const MovedParameters&) = delete;

 private:
  Span parameters_;
  Vector own_;
};

// The step along the direction that changes some parameter by its size, or by `least_size` if that is more.
double step_of_own_size(View parameters, View direction, double least_size) {
  double step = kInfinity;
  for (std::size_t k = 0; k < parameters.size(); ++k) {
    const double size = parameters[k] != 0 ? std::max(least_size, std::abs(parameters[k])) : 1;
    if (direction[k] != 0) step = std::min(step, size / std::abs(direction[k]));
  }
  return step;
}

}  // namespace

SolutionPoint::SolutionPoint(const Problem& problem, const Options& options, const Result& solution,
                             const Scaling& units)
    : iterate_{.point = {.x = solution.array("x")},
               .constraint_multipliers = solution.array("constraint_multipliers")},
      machinery_(problem, iterate_, without_budget(options)) {
  if (problem.objective.is_nonsmooth || problem.term || !problem.loss().is_smooth())
    fail(Fault::unsupported, "a problem with kinks, or with several costs, has no Hessian to work from");
  if (problem.residuals.has_only_products() || problem.constraints.has_only_products())
    fail(Fault::unsupported, "this needs the Jacobians as matrices, not as products");
  if (!problem.manifolds.empty() || !problem.loss().is_separable()) {
    fail(Fault::unsupported, "this has no exact Hessian on manifolds, or under a loss of a block's norm; ",
         "a fit's own result has its covariance");
  }
  for (const double multiplier : solution.array("linear_multipliers"))
    iterate_.constraint_multipliers.push_back(multiplier);
  Evaluator& evaluator = machinery_.evaluator;
  evaluator.forget_points();
  evaluator.weigh_residuals(problem.residual_weights);
  evaluator.rescale(units);
  evaluator.convert(iterate_, units);
  if (Differences* differences = machinery_.first.differences()) differences->rescale(units);

  constexpr double kSameCost = 1e-6;
  const double cost = solution.real("objective") / units.cost;
  if (!evaluator.evaluate(iterate_.point) ||
      std::abs(iterate_.point.cost - cost) > kSameCost * std::abs(cost) + kEpsilon)
    fail(Fault::callback,
         "the cost at the solution is no longer what it was; solve again after changing the data");
  if (!machinery_.first.evaluate_finally(iterate_) || std::isinf(machinery_.kkt.measure(iterate_)))
    fail(Fault::callback, "the first derivatives are undefined at the solution");
  assign(gradient_, machinery_.kkt.gradient());
  slope_size_ = std::max(1.0, max_norm(machinery_.kkt.cost_gradient()));
  moved_ = iterate_;
}

// In the scaled problem. False where that has no value.
bool SolutionPoint::measure_change(View direction, double step, ParameterSlopes& change) {
  const MovedParameters moved(context().problem.parameters, step, direction);
  machinery_.evaluator.forget_points();
  if (!machinery_.evaluator.evaluate(moved_.point) || !machinery_.first.evaluate(moved_) ||
      std::isinf(machinery_.kkt.measure(moved_)))
    return false;
  combine(change.gradient, 1, machinery_.kkt.gradient(), -1, gradient_);
  combine(change.rows, 1, moved_.point.constraints, -1, iterate_.point.constraints);
  change.cost = moved_.point.cost - iterate_.point.cost;
  return true;
}

// Given derivatives leave a forward difference about seven digits. Differenced ones need a wider step, and so
// a central difference. A parameter's value may say little of its size, so a step that changes the functions
// far more or less than it changes the parameter is fitted to them instead.
SolutionPoint::ParameterSlopes SolutionPoint::slopes_along(View direction) {
  constexpr double kLeeway = 1e4;
  constexpr int kMostTrials = 8;
  const Problem& problem = context().problem;
  ParameterSlopes slopes{Vector(problem.n), Vector(problem.rows())};
  if (max_norm(direction) == 0) return slopes;
  const bool is_central = machinery_.first.differences() != nullptr;
  const double share = is_central ? 1e-4 : 6e-8;
  const double widest = std::min(1e-2, kLeeway * share) * step_of_own_size(problem.parameters, direction, 1);
  double step = share * step_of_own_size(problem.parameters, direction, 0);
  for (int trial = 1;; ++trial) {
    if (!measure_change(direction, step, slopes) && !measure_change(direction, step = -step, slopes))
      fail(Fault::callback, "the functions have no value on either side of the parameters");
    const double seen = std::max({max_norm(slopes.gradient) / slope_size_,
                                  max_norm(slopes.rows) / std::max(1.0, max_norm(iterate_.point.x)),
                                  std::abs(slopes.cost) / std::max(1.0, std::abs(iterate_.point.cost))}) /
                        share;
    if (trial == kMostTrials || (seen <= kLeeway && (seen >= 1 / kLeeway || std::abs(step) >= widest))) break;
    step = std::min(widest, std::abs(step) / std::clamp(seen, 1 / kLeeway, kLeeway));
  }
  ParameterSlopes back = is_central ? slopes : ParameterSlopes();
  if (is_central && measure_change(direction, -step, back)) {
    add_scaled(slopes.gradient, -1, back.gradient);
    add_scaled(slopes.rows, -1, back.rows);
    slopes.cost -= back.cost;
    step *= 2;
  }
  const Scaling& units = machinery_.evaluator.scaling();
  scale(slopes.gradient, units.cost / step);
  divide_each(slopes.gradient, units.variables);
  scale(slopes.rows, 1 / step);
  multiply_each(slopes.rows, units.rows);
  slopes.cost *= units.cost / step;
  return slopes;
}

}  // namespace cordon
