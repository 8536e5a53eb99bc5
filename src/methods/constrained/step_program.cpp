#include "methods/constrained/step_program.hpp"

#include "subproblem/qp/contradiction.hpp"

namespace cordon {
namespace {

// Rows may contradict each other by this share of the feasibility tolerance.
constexpr double kContradictionShare = 0.5;
// A correction is of second order, so a longer one than this share of the step shows that the model is wrong.
constexpr double kLongestCorrection = 0.5;
constexpr double kNearlyWhole = 0.999;

Activity activity_of(double multiplier) {
  return multiplier > 0 ? Activity::at_upper : multiplier < 0 ? Activity::at_lower : Activity::inactive;
}

}  // namespace

StepProgram::StepProgram(LocalProblem& local)
    : local_(local), program_(program_for(local.context())), cone_(program_for(local.context())) {
  const Problem& problem = local.context().problem;
  for (Vector* v : {&zeros_, &correction_}) set_size(*v, problem.n);
  for (Vector* v : {&penalties_, &corrected_rows_}) set_size(*v, problem.rows());
  // A step may overrun a limit by no more than the rounding of a row of unit size.
  program_.options.feasibility_tolerance = rounding_of_terms(1);
  restart({}, {});
}

void StepProgram::restart(View row_multipliers, View bound_multipliers) {
  solution_.activities.assign(zeros_.size() + penalties_.size(), Activity::inactive);
  std::ranges::transform(bound_multipliers, solution_.activities.begin(), activity_of);
  std::ranges::transform(row_multipliers, solution_.activities.begin() + std::ssize(zeros_), activity_of);
  on_region_.assign(zeros_.size(), false);
}

Step StepProgram::describe(double decrease) const {
  const double length = max_norm(step());
  return {.length = length, .decrease = decrease, .on_boundary = length >= kNearlyWhole * request_.radius};
}

// Which faces of the trust region the last step lay on, and which bounds the new region hides, is no guide.
void StepProgram::forget_trust_region() {
  const Box& bounds = local_.context().problem.bounds;
  for (Index j = 0; j < std::ssize(zeros_); ++j) {
    Activity& activity = solution_.activities[j];
    const double room = bounds.room(j, local_.point().x[j], activity == Activity::at_lower ? -1 : 1);
    if (on_region_[j] || room > request_.radius) activity = Activity::inactive;
  }
  solution_.x.clear();
}

void StepProgram::pose(const StepRequest& request) {
  request_ = request;

  program_.options.tolerated_contradiction = kContradictionShare * local_.context().feasibility_tolerance();
  if (request_.constraints.empty()) request_.constraints = local_.point().constraints;
  if (request_.gradient.empty()) request_.gradient = zeros_;

  linearize_from(request_.constraints);
}

void StepProgram::linearize_from(View constraints) {
  const Problem& problem = local_.context().problem;
  program_.linearize(local_.point().x, constraints, local_.jacobian(), request_.radius);
  fill(penalties_, kInfinity);
  fill(Span(penalties_).first(problem.constraints.size), request_.penalty);
  if (request_.penalty > 0) return;
  fill(program_.lower().subspan(problem.n, problem.constraints.size), -kInfinity);
  fill(program_.upper().subspan(problem.n, problem.constraints.size), kInfinity);
}

void StepProgram::refit_multipliers() {
  Context& context = local_.context();

  cone_.linearize(context.iterate);
  for (Index k = context.problem.n; k < std::ssize(cone_.lower()); ++k) {
    const bool is_equality = cone_.lower()[k] == cone_.upper()[k];
    cone_.lower()[k] = is_equality || solution_.activities[k] == Activity::at_lower ? 0 : -kInfinity;
    cone_.upper()[k] = is_equality || solution_.activities[k] == Activity::at_upper ? 0 : kInfinity;
  }
  cone_.keep_active_limits(0);
  if (cone_.project(local_.gradient())) local_.set_multipliers(cone_.multipliers());
}

QpStatus StepProgram::solve_as_posed() {
  // Only the move onto the linear rows uses the point at which an infeasible program ends.
  program_.options.wants_least_violation = request_.penalty < kInfinity;
  const QpStatus status = request_.norm == PenaltyNorm::sum
                              ? program_.solve(program())

                              : minimax_solver_.solve(program(), solution_, program_.options);
  for (Index j = 0; j < std::ssize(zeros_); ++j) on_region_[j] = std::abs(step()[j]) >= request_.radius;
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
    if (proves_contradiction(program(), weights, program_.options.tolerated_contradiction, correction_))
      return false;
  }
  earlier_ = solution_;
  const List<bool> was_on_region = on_region_;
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
  const double length = max_norm(correction_);
  if (is_solved && length > 0 && length <= kLongestCorrection * max_norm(earlier_.x)) return true;
  solution_ = earlier_;
  return false;
}

}  // namespace cordon
