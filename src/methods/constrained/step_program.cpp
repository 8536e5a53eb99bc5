#include "methods/constrained/step_program.hpp"

#include "subproblem/qp/contradiction.hpp"

namespace cordon {
namespace {

// Shares of the feasibility tolerance: by which a step may overrun a limit, and rows may contradict each
// other.
constexpr double kOverrunShare = 1e-6;
constexpr double kContradictionShare = 0.5;
// A correction is of second order, so a longer one than this share of the step shows that the model is wrong.
constexpr double kLongestCorrection = 0.5;
constexpr double kNearlyWhole = 0.999;
constexpr int kDenseMatricesOfStep = 4;

Activity activity_of(double multiplier) {
  return multiplier > 0 ? Activity::at_upper : multiplier < 0 ? Activity::at_lower : Activity::inactive;
}

}  // namespace

StepProgram::StepProgram(LocalProblem& local) : local_(local) {
  const Context& context = local.context();
  const Index n = context.problem.n;
  require_dense_memory(n, n, kDenseMatricesOfStep);
  for (Vector* v : {&zeros_, &lower_, &upper_, &correction_}) set_size(*v, n);
  for (Vector* v : {&row_lower_, &row_upper_, &penalties_, &corrected_rows_})
    set_size(*v, context.problem.rows());
  const double tolerance = context.progress.goal().feasibility_tolerance;
  options_.feasibility_tolerance = std::min(options_.feasibility_tolerance, kOverrunShare * tolerance);
  options_.tolerated_contradiction = kContradictionShare * tolerance;
  options_.checkpoint = context.checkpoint;
  restart({}, {});
}

void StepProgram::restart(View row_multipliers, View bound_multipliers) {
  solution_.activities.assign(zeros_.size() + row_lower_.size(), Activity::inactive);
  std::ranges::transform(bound_multipliers, solution_.activities.begin(), activity_of);
  std::ranges::transform(row_multipliers, solution_.activities.begin() + std::ssize(zeros_), activity_of);
  on_region_.assign(zeros_.size(), false);
}

Step StepProgram::describe(double decrease) const {
  const double length = local_.length(step());
  return {.length = length, .decrease = decrease, .on_boundary = length >= kNearlyWhole * request_.radius};
}

// Which faces of the trust region the last step lay on, and which bounds the new region hides, is no guide.
void StepProgram::forget_trust_region() {
  const Box& bounds = local_.context().problem.bounds;
  for (Index j = 0; j < std::ssize(zeros_); ++j) {
    Activity& activity = solution_.activities[j];
    const double room = bounds.room(j, local_.point().x[j], activity == Activity::at_lower ? -1 : 1);
    if (on_region_[j] || room > request_.radius * local_.width(j)) activity = Activity::inactive;
  }
  solution_.x.clear();
}

void StepProgram::pose(const StepRequest& request) {
  request_ = request;
  if (request_.constraints.empty()) request_.constraints = local_.point().constraints;
  if (request_.gradient.empty()) request_.gradient = zeros_;
  const Box& bounds = local_.context().problem.bounds;
  for (Index j = 0; j < std::ssize(zeros_); ++j) {
    const double x = local_.point().x[j];
    lower_[j] = std::max(bounds.lower(j) - x, -request.radius * local_.width(j));
    upper_[j] = std::min(bounds.upper(j) - x, request.radius * local_.width(j));
  }
  linearize_from(request_.constraints);
}

void StepProgram::linearize_from(View constraints) {
  const Context& context = local_.context();
  const Box& limits = context.evaluator.row_limits();
  for (Index i = 0; i < context.problem.rows(); ++i) {
    const bool is_linear = i >= context.problem.constraints.size;
    const bool is_left_out = !is_linear && request_.penalty == 0;
    row_lower_[i] = is_left_out ? -kInfinity : limits.lower(i) - constraints[i];
    row_upper_[i] = is_left_out ? kInfinity : limits.upper(i) - constraints[i];
    penalties_[i] = is_linear ? kInfinity : request_.penalty * local_.row_weights()[i];
  }
}

QuadraticProgram StepProgram::program() const {
  return {request_.hessian,   request_.gradient, lower_,     upper_,
          &local_.jacobian(), row_lower_,        row_upper_, penalties_};
}

QpStatus StepProgram::solve_as_posed() {
  // Only the move onto the linear rows uses the point at which an infeasible program ends.
  options_.wants_least_violation = request_.penalty < kInfinity;
  const QpStatus status = request_.norm == PenaltyNorm::sum
                              ? solver_.solve(program(), solution_, options_)
                              : minimax_solver_.solve(program(), solution_, options_);
  for (Index j = 0; j < std::ssize(zeros_); ++j)
    on_region_[j] = std::abs(step()[j]) >= request_.radius * local_.width(j);
  return status;
}

QpStatus StepProgram::solve(const StepRequest& request) {
  pose(request);
  forget_trust_region();
  return solve_as_posed();
}

QpStatus StepProgram::solve_cold() {
  restart({}, {});
  return solve(request_);
}

// The rows contradict each other in much the same way from one iteration to the next, so the last proof is
// tried first, and then the multipliers of the last step.
bool StepProgram::can_meet_rows(double radius) {
  pose({.radius = radius});
  for (const View weights : {View(contradiction_), multipliers()}) {
    if (proves_contradiction(program(), weights, options_.tolerated_contradiction, correction_)) return false;
  }
  earlier_ = solution_;
  const std::vector<bool> was_on_region = on_region_;
  if (solve(request_) == QpStatus::optimal) return true;
  std::swap(contradiction_, solution_.row_multipliers);
  std::swap(solution_, earlier_);
  on_region_ = was_on_region;
  return false;
}

bool StepProgram::correct() {
  if (local_.context().problem.constraints.size == 0) return false;
  earlier_ = solution_;
  combine(corrected_rows_, 1, local_.trial().constraints, -1, local_.linearized(step()));
  add_scaled(corrected_rows_, 1, request_.constraints);
  linearize_from(corrected_rows_);
  const bool is_solved = solve_as_posed() == QpStatus::optimal;
  combine(correction_, 1, step(), -1, earlier_.x);
  const double length = local_.length(correction_);
  if (is_solved && length > 0 && length <= kLongestCorrection * local_.length(earlier_.x)) return true;
  solution_ = earlier_;
  return false;
}

}  // namespace cordon
