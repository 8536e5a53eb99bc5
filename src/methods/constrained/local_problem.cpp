#include "methods/constrained/local_problem.hpp"

#include "globalization/acceptance.hpp"
#include "methods/constrained/gradient_scaling.hpp"

namespace cordon {
namespace {

constexpr double kViolationRounding = 10 * kEpsilon;
constexpr double kNegligibleShareOfTolerance = 0.1;

}  // namespace

LocalProblem::LocalProblem(Context& context, const LocalSettings& settings)
    : context_(context),
      shape_(settings.shape),
      curvature_(context, settings.curvature, settings.residuals),
      linearized_(context.problem.rows()),
      work_(context.problem.n) {
  context.require_derivatives();
  context.iterate.constraint_multipliers.resize(context.problem.rows());
  trial_.point.x.resize(context.problem.n);
  row_weights_ = scales_of_rows(context);
  measure();
}

// To be called whenever the iterate, its derivatives or its multipliers have changed.
void LocalProblem::measure() {
  stationarity_ = context_.optimality.measure(context_.iterate);
  const View gradient = context_.optimality.cost_gradient();
  assign(gradient_, gradient);
  // The slope of a variable that cannot move, which may be infinite, would only set a false scale.
  for (Index j = 0; j < context_.problem.n; ++j) {
    if (context_.problem.bounds.is_fixed(j)) gradient_[j] = 0;
  }
  hessian_ = nullptr;
  violation_ = violation(point().constraints);
  double terms = 0;
  const View entries = jacobian().values();
  jacobian().for_each([&](Index i, Index j, Index slot) {
    terms += row_weights_[i] * std::abs(entries[slot] * point().x[j]);
  });
  const double tolerated = context_.progress.goal().feasibility_tolerance *
                           (row_weights_.empty() ? 1 : std::ranges::min(row_weights_));
  negligible_violation_ = std::max(kViolationRounding * terms, kNegligibleShareOfTolerance * tolerated);
}

const SymmetricMatrix& LocalProblem::hessian(double objective_weight) {
  if (hessian_ == nullptr || objective_weight != hessian_weight_) {
    hessian_ = &curvature_.hessian(objective_weight, multipliers());
    hessian_weight_ = objective_weight;
  }
  return *hessian_;
}

double LocalProblem::length(View step) const {
  double longest = 0;
  for (Index j = 0; j < std::ssize(step); ++j) longest = std::max(longest, std::abs(step[j]) / width(j));
  return longest;
}

const SymmetricMatrix& LocalProblem::metric() {
  if (Indices slots; metric_.size() == 0) metric_ = SymmetricMatrix(context_.problem.n, {}, slots);
  for (Index j = 0; j < metric_.size(); ++j) metric_.values()[j] = 1 / square(width(j));
  return metric_;
}

double LocalProblem::excess(Index row, View constraints) const {
  return context_.evaluator.row_limits().excess(row, constraints[row]);
}

double LocalProblem::violation(View constraints) const {
  double sum = 0;
  for (Index i = 0; i < std::ssize(constraints); ++i)
    sum += row_weights_[i] * std::abs(excess(i, constraints));
  return sum;
}

bool LocalProblem::is_feasible() const {
  return point().violation <= context_.progress.goal().feasibility_tolerance;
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
  stationarity_ = context_.optimality.measure(context_.iterate);
  hessian_ = nullptr;
}

bool LocalProblem::is_solved_with(View multipliers) {
  if (!is_feasible()) return false;
  Vector& current = context_.iterate.constraint_multipliers;
  const Span earlier = linearized_;
  copy(current, earlier);
  copy(multipliers, current);
  const double stationarity = context_.optimality.measure(context_.iterate);
  if (stationarity > context_.progress.aim()) {
    copy(earlier, current);
    return false;
  }
  stationarity_ = stationarity;
  return true;
}

bool LocalProblem::is_futile(View step) const {
  const Differences* differences = context_.first.differences();
  if (differences != nullptr && is_feasible() &&
      (differences->is_too_coarse_for(point().x, step) ||
       stationarity_ <= differences->resolution(point()))) {
    return true;
  }
  return !all_finite(step) || is_lost_in_rounding(step, point().x);
}

bool LocalProblem::try_step(View step) {
  context_.problem.bounds.move(point().x, 1, step, trial_.point.x);
  trial_.has_derivatives = false;
  return context_.evaluator.evaluate(trial_.point);
}

const Derivatives* LocalProblem::trial_derivatives() {
  return trial_.has_derivatives || context_.first.evaluate(trial_) ? &trial_.derivatives : nullptr;
}

bool LocalProblem::accept(View multipliers, double objective_weight) {
  if (trial_derivatives() == nullptr) return false;
  assign(trial_.constraint_multipliers, multipliers);
  curvature_.learn(context_.iterate, trial_, objective_weight, multipliers);
  swap(context_.iterate, trial_);
  measure();
  return true;
}

void LocalProblem::learn_from_rejection() {
  if (curvature_.is_exact() || !trial().has_value() || context_.first.differences() != nullptr) return;
  if (trial_derivatives() == nullptr) return;
  curvature_.learn(context_.iterate, trial_, hessian_weight_, multipliers());
  hessian_ = nullptr;
}

void LocalProblem::return_to(const Iterate& earlier) {
  context_.iterate = earlier;
  measure();
}

bool LocalProblem::refine_row_curvature() {
  hessian_ = nullptr;
  return context_.iterate.has_derivatives && curvature_.refine_without_cost();
}

bool LocalProblem::sharpen() {
  if (!context_.first.sharpen(context_.iterate, stationarity_)) return false;
  measure();
  return true;
}

}  // namespace cordon
