#include "methods/constrained/local_problem.hpp"

#include "methods/shared/futile_steps.hpp"
#include "subproblem/qp/linearized_program.hpp"

namespace cordon {
namespace {

constexpr double kViolationRounding = 10 * kEpsilon;
constexpr double kNegligibleShareOfTolerance = 0.1;

// Beyond this many entries in all, a matrix for each constraint costs more than it saves.
bool suits_partitioned_secants(const Problem& problem) {
  constexpr double kMostEntries = 2e7;
  const std::optional<Layout>& layout = problem.constraints.jacobian_layout;
  const auto rows = static_cast<double>(problem.constraints.size);
  const double filled = layout ? static_cast<double>(layout->count()) : rows * static_cast<double>(problem.n);
  return square(filled) <= kMostEntries * rows;
}

// Refuses before a dense matrix of secants is made in vain.
Context& with_room_for_programs(Context& context) {
  LinearizedProgram::require_memory(context.problem.n, context.problem.rows());
  return context;
}

}  // namespace

LocalSettings local_settings(const Problem& problem, CurvatureKind curvature) {
  using enum LagrangianHessian::Secants;

  const bool is_automatic = curvature == CurvatureKind::automatic;
  if (curvature == CurvatureKind::exact) return {ResidualCurvature::included};
  if (is_automatic && (problem.has_hessian() || problem.has_hessian_products()))
    return {problem.residuals.hessian.is_given() ? ResidualCurvature::included : ResidualCurvature::omitted};
  const bool is_partitioned =
      is_automatic ? suits_partitioned_secants(problem) : curvature == CurvatureKind::sr1;
  return {.secants = is_partitioned ? partitioned : damped_bfgs};
}

LocalProblem::LocalProblem(Context& context, const LocalSettings& settings)
    : context_(with_room_for_programs(context)),
      curvature_(context, settings),
      linearized_(context.problem.rows()),
      work_(context.problem.n) {
  context.require_derivatives();
  context.iterate.constraint_multipliers.resize(context.problem.rows());
  trial_.point.x.resize(context.problem.n);

  measure();
}

// To be called whenever the iterate, its derivatives or its multipliers have changed.
void LocalProblem::measure() {
  stationarity_ = context_.kkt.measure(context_.iterate);
  const View gradient = context_.kkt.cost_gradient();
  assign(gradient_, gradient);
  // The slope of a variable that cannot move, which may be infinite, would only set a false scale.
  for (Index j = 0; j < context_.problem.n; ++j) {
    if (context_.problem.bounds.is_fixed(j)) gradient_[j] = 0;
  }
  hessian_ = nullptr;
  violation_ = violation(point().constraints);

  context_.certifier.observe(context_.iterate);
  negligible_violation_ = std::max(kViolationRounding * sum_of_terms(jacobian(), point().x),
                                   kNegligibleShareOfTolerance * context_.feasibility_tolerance());
}

LagrangianHessian& LocalProblem::curvature(double objective_weight) {
  if (objective_weight == 0 && !row_curvature_ &&
      curvature_.sources().secants == LagrangianHessian::Secants::damped_bfgs)
    row_curvature_.emplace(context_, curvature_.sources());
  return objective_weight == 0 && row_curvature_ ? *row_curvature_ : curvature_;
}

const SymmetricMatrix& LocalProblem::hessian(double objective_weight) {
  if (hessian_ == nullptr || objective_weight != hessian_weight_) {
    curvature(objective_weight).evaluate({objective_weight, {}, multipliers()});
    hessian_ = &curvature(objective_weight).matrix();
    hessian_weight_ = objective_weight;
  }
  return *hessian_;
}

double LocalProblem::excess(Index row, View constraints) const {
  return context_.evaluator.row_limits().excess(row, constraints[row]);
}

View LocalProblem::linearized(View step) {
  jacobian().apply(step, linearized_);
  add_scaled(linearized_, 1, point().constraints);
  return linearized_;
}

double LocalProblem::predicted_decrease(View step, double objective_weight) {
  return -objective_weight * dot(gradient_, step) -
         hessian(objective_weight).curvature_along(step, work_) / 2;
}

void LocalProblem::set_multipliers(View multipliers) {
  copy(multipliers, context_.iterate.constraint_multipliers);
  stationarity_ = context_.kkt.measure(context_.iterate);
  hessian_ = nullptr;
}

bool LocalProblem::is_solved_with(View multipliers) {
  if (!is_feasible()) return false;
  Vector& current = context_.iterate.constraint_multipliers;
  const Span earlier = linearized_;
  copy(current, earlier);
  copy(multipliers, current);
  const double stationarity = context_.kkt.measure(context_.iterate);
  if (!context_.progress.is_converged({point().cost, point().violation, stationarity})) {
    copy(earlier, current);
    return false;
  }
  stationarity_ = stationarity;
  return true;
}

bool LocalProblem::is_futile(View step) const {
  return (is_below_differences(context_, step) && is_feasible()) || is_void(context_, step);
}

bool LocalProblem::try_step(View step) {
  context_.problem.bounds.move(point().x, 1, step, trial_.point.x);
  trial_.has_derivatives = false;
  return context_.evaluator.evaluate(trial_.point);
}

const Derivatives* LocalProblem::trial_derivatives() {
  return trial_.has_derivatives || context_.first.evaluate(trial_) ? &trial_.derivatives : nullptr;
}

// Each function's own matrix learns from every step, whichever phase takes it.
void LocalProblem::teach(const Weights& weights) {
  const bool is_partitioned = curvature_.sources().secants == LagrangianHessian::Secants::partitioned;
  (is_partitioned ? curvature_ : curvature(weights.objective)).learn(context_.iterate, trial_, weights);
}

bool LocalProblem::accept(View multipliers, double objective_weight) {
  if (trial_derivatives() == nullptr) return false;
  assign(trial_.constraint_multipliers, multipliers);
  teach({objective_weight, {}, multipliers});
  swap(context_.iterate, trial_);
  measure();
  return true;
}

void LocalProblem::learn_from_rejection() {
  if (curvature_.is_exact() || !trial().has_value() || context_.first.differences() != nullptr) return;
  if (trial_derivatives() == nullptr) return;
  teach({hessian_weight_, {}, multipliers()});
  hessian_ = nullptr;
}

void LocalProblem::return_to(const Iterate& earlier) {
  context_.iterate = earlier;
  measure();
}

bool LocalProblem::refine_row_curvature() {
  hessian_ = nullptr;
  if (!context_.iterate.has_derivatives || curvature(0).is_exact()) return false;
  row_curvature_.emplace(context_, LocalSettings{ResidualCurvature::omitted});
  return true;
}

bool LocalProblem::refine_differences() {
  if (!context_.first.refine_differences(context_.iterate)) return false;
  measure();
  return true;
}

}  // namespace cordon
