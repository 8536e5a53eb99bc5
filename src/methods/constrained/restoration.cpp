#include "methods/constrained/restoration.hpp"

#include "globalization/trust_region_loop.hpp"
#include "methods/constrained/boundary_radius.hpp"
#include "methods/constrained/correcting_acceptance.hpp"

namespace cordon {
namespace {

// A step that promises less than this share of the violation shows a minimizer.
constexpr double kLeastPromise = 1e-10;
// A trial point with this multiple of the violation is too far off to correct or to learn from.
constexpr double kWildViolation = 10;
// The radius with which the method before got stuck may be far too small for this one.
constexpr double kLeastRestorationRadius = 1e-4;

class RestorationModel final : public CorrectableModel {
 public:
  RestorationModel(LocalProblem& local, StepProgram& program, double target, double radius)
      : local_(local),
        program_(program),
        target_(target),
        radius_(std::max(radius, kLeastRestorationRadius)) {
    Vector slopes(local.multipliers().size());
    for (Index i = 0; i < std::ssize(slopes); ++i) {
      const double excess = local.excess(i, local.point().constraints);
      slopes[i] = excess == 0 ? 0 : std::copysign(1, excess);
    }
    local.set_multipliers(slopes);
  }

  bool has_succeeded() const { return has_succeeded_; }

  KktErrors errors() override {
    return {.cost = local_.point().cost, .violation = local_.point().violation, .merit = merit()};
  }
  double merit() const override { return local_.violation(); }
  double first_radius() override { return radius_; }

  Step propose(double radius) override {
    radius_ = radius;
    has_succeeded_ = local_.is_feasible() || (merit() < target_ && program_.can_meet_rows(radius));
    if (has_succeeded_) return {};
    solve_program(radius);
    // Over a long step the curvature of the rows can hide the short one that removes a small violation.
    if (const double near = std::sqrt(merit()); !(promise() > kLeastPromise * merit()) && near < radius)
      solve_program(near);
    if (const double decrease = promise();
        decrease > kLeastPromise * merit() && !local_.is_futile(program_.step())) {
      return program_.describe(decrease);
    }
    local_.set_multipliers(program_.multipliers());
    return {};
  }

  double try_step(double /*fraction*/) override {
    trial_violation_ =
        local_.try_step(program_.step()) ? local_.violation(local_.trial().constraints) : kInfinity;
    return merit() - trial_violation_;
  }

  bool correct() override { return !is_wild() && program_.correct(); }
  bool accept() override { return local_.accept(program_.multipliers(), 0); }
  void reject() override {
    if (!is_wild()) local_.learn_from_rejection();
  }

  // Only true curvature tells a minimizer of the violation from a saddle, such as a point where the Jacobian
  // is zero.
  bool refine() override {
    if (has_succeeded_ || local_.is_feasible()) return false;
    radius_ = std::max(radius_, kLeastRestorationRadius);
    return local_.refine_differences() || local_.refine_row_curvature();
  }

 private:
  bool is_wild() const { return trial_violation_ > kWildViolation * merit(); }

  void solve_program(double radius) {
    program_.solve({.hessian = &local_.hessian(0), .radius = radius, .penalty = 1});
    if (!(promise() > 0)) program_.solve_cold();
  }

  double promise() {
    const View step = program_.step();
    return merit() - local_.violation(local_.linearized(step)) + local_.predicted_decrease(step, 0);
  }

  LocalProblem& local_;
  StepProgram& program_;
  double target_;
  double radius_;
  double trial_violation_ = 0;
  bool has_succeeded_ = false;
};

bool meets_linear_rows(LocalProblem& local) {
  const Problem& problem = local.context().problem;
  for (Index i = problem.constraints.size; i < problem.rows(); ++i) {
    if (std::abs(local.excess(i, local.point().constraints)) >
        local.context().evaluator.row_tolerances()[i] / 2)
      return false;
  }
  return true;
}

}  // namespace

bool meet_linear_rows(LocalProblem& local, StepProgram& program) {
  if (meets_linear_rows(local)) return true;
  const bool is_consistent =
      program.solve({.hessian = &program.identity(), .penalty = 0}) == QpStatus::optimal;
  // If the problem has no value there, the method starts where it is, and its steps meet the rows.
  if (local.try_step(program.step())) local.accept(local.multipliers());
  if (!is_consistent) local.set_multipliers(program.multipliers());
  return is_consistent;
}

bool restore_feasibility(LocalProblem& local, StepProgram& program, double target, double& radius) {
  Progress& progress = local.context().progress;
  RestorationModel model(local, program, target, radius);
  BoundaryRadius region;
  CorrectingAcceptance acceptance(model);
  progress.reset_stagnation();
  run_trust_region(model, region, acceptance, progress);
  radius = model.first_radius();
  return model.has_succeeded() || local.is_feasible();
}

}  // namespace cordon
