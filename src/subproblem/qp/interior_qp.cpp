#include "subproblem/qp/interior_qp.hpp"

#include "linalg/factors/cholesky.hpp"
#include "subproblem/barrier/primal_dual_equations.hpp"
#include "subproblem/qp/qp_certifier.hpp"
#include "subproblem/qp/slack_form.hpp"

namespace cordon {
namespace {

constexpr double kDependentRowRegularization = 1e-9;
// Where rounding stops all progress, errors within this multiple of the tolerance are accepted.
constexpr double kRoundingAllowance = 1e3;
constexpr Index kIdleIterations = 5;

CompositeHessian padded_hessian(const QuadraticProgram& program, const SlackForm& form) {
  CompositeHessian hessian(form.variable_count());
  hessian.matrix = program.hessian;
  return hessian;
}

class PredictorCorrector {
 public:
  PredictorCorrector(const QuadraticProgram& program, const InteriorQpSettings& settings)
      : program_(program),
        settings_(settings),
        certifier_(program),
        form_(program),
        hessian_(padded_hessian(program, form_)),
        barrier_(form_.lower, form_.upper),
        system_(hessian_, form_.rows, barrier_, settings.checkpoint),
        equations_(barrier_, system_),
        y_(program.row_count()),
        residual_(program.row_count()) {
    for (Vector* vector : {&w_, &cost_gradient_, &gradient_, &work_}) vector->resize(barrier_.size());
  }

  // "unbounded" only says that there is a ray; the program may yet be infeasible.
  QpStatus solve(QpSolution& solution) {
    const bool is_solvable = is_convex();
    if (is_solvable) start();
    double least_error = kInfinity;
    Index idle = 0;
    for (solution.iterations = 0;; ++solution.iterations, ++idle) {
      evaluate();
      write(latest_);
      const double error = certifier_.certify(latest_, settings_.tolerance).largest_excess;
      if (error < least_error || solution.iterations == 0) {
        latest_.iterations = solution.iterations;
        std::swap(solution, latest_);
        if (error < least_error / 2) idle = 0;
        least_error = error;
      }
      if (!is_solvable) return QpStatus::not_convex;
      const bool is_near = least_error <= kRoundingAllowance;
      if (error <= 1 || (is_near && idle >= kIdleIterations)) return QpStatus::optimal;
      if (solution.iterations >= settings_.most_iterations) return QpStatus::iteration_limit;
      if (!find_step()) return is_near ? QpStatus::optimal : QpStatus::iteration_limit;
      if (!is_near && write_contradiction(solution)) return QpStatus::infeasible;
      if (!is_near && is_descending_ray(form_, program_.hessian, step_.primal, work_))
        return QpStatus::unbounded;
      move();
    }
  }

 private:
  View x() const { return View(w_).first(program_.variable_count()); }

  bool is_convex() {
    constexpr double kToleratedShare = 1e-8;
    if (program_.hessian == nullptr || is_positive_semidefinite(*program_.hessian)) return true;
    const double shift = kToleratedShare * max_norm(program_.hessian->values());
    return system_.factor({work_, shift, kDependentRowRegularization}) == KktInertia::right;
  }

  void start() {
    for (Index j = 0; j < barrier_.size(); ++j) w_[j] = barrier_.pushed_inside(j, 0, 0);
    evaluate();
    const bool is_projected = equations_.start_primal(w_, residual_);
    if (!is_projected) barrier_.shift_inside(w_);
    evaluate();
    if (is_projected) copy(equations_.start_dual(cost_gradient_), y_);
  }

  void evaluate() {
    barrier_.move_to(w_);
    fill(cost_gradient_, 0);
    if (program_.hessian != nullptr) program_.hessian->apply(x(), Span(cost_gradient_).first(x().size()));
    add_scaled(cost_gradient_, 1, form_.gradient);
    system_.apply(w_, residual_);
  }

  bool find_step() {
    copy(cost_gradient_, gradient_);
    system_.add_transposed(y_, gradient_);
    const std::optional<StepLengths> lengths = equations_.iterate_convex(gradient_, residual_, y_, 0);
    lengths_ = lengths.value_or(StepLengths());
    return lengths.has_value();
  }

  void move() {
    add_scaled(w_, lengths_.primal, step_.primal);
    add_scaled(y_, lengths_.dual, step_.rows);
    add_scaled(barrier_.multipliers(), lengths_.dual, step_.sides);
  }

  void write(QpSolution& solution) {
    const Index n = program_.variable_count();
    solution.x.resize(n);
    solution.bound_multipliers.resize(n);
    solution.row_multipliers = y_;
    solution.activities.clear();
    fill(work_, 0);
    barrier_.add_multipliers(work_);
    form_.rows.apply_transposed(y_, Span(gradient_).first(form_.variable_count()));
    for (Index j = 0; j < n; ++j) {
      solution.x[j] = std::clamp(w_[j], program_.lower[j], program_.upper[j]);
      solution.bound_multipliers[j] = barrier_.is_fixed(j) ? -cost_gradient_[j] - gradient_[j] : work_[j];
    }
    solution.objective = quadratic_value(program_, solution.x, Span(work_).first(n));
  }

  // When there is no feasible point, the multipliers run off along a proof of that.
  bool write_contradiction(QpSolution& solution) {
    for (const Vector* y : {&step_.rows, &std::as_const(y_)}) {
      if (!proves_infeasible(form_, *y, w_, work_)) continue;
      const double size = max_norm(*y);
      assign_scaled(solution.row_multipliers, 1 / size, *y);
      assign_scaled(solution.bound_multipliers, -1 / size, work_);
      return true;
    }
    return false;
  }

  const QuadraticProgram& program_;
  const InteriorQpSettings& settings_;
  QpCertifier certifier_;
  QpSolution latest_;
  SlackForm form_;
  CompositeHessian hessian_;
  Barrier barrier_;
  SlackSystem system_;
  PrimalDualEquations equations_;
  const PrimalDualStep& step_ = equations_.step();
  StepLengths lengths_;
  Vector w_;
  Vector y_;
  Vector residual_;

  Vector cost_gradient_;
  Vector gradient_;

  Vector work_;
};

}  // namespace

QpStatus solve_by_interior_point(const QuadraticProgram& program, QpSolution& solution,
                                 const InteriorQpSettings& settings) {
  const QpStatus status = PredictorCorrector(program, settings).solve(solution);
  if (status != QpStatus::unbounded) return status;

  const Index spent = solution.iterations;
  const Vector zeros(program.variable_count());
  QuadraticProgram feasibility = program;
  feasibility.hessian = nullptr;
  feasibility.gradient = zeros;
  const QpStatus found = PredictorCorrector(feasibility, settings).solve(solution);
  Vector work(program.variable_count());
  solution.objective = quadratic_value(program, solution.x, work);
  solution.iterations += spent;
  return found == QpStatus::optimal ? QpStatus::unbounded : found;
}

}  // namespace cordon
