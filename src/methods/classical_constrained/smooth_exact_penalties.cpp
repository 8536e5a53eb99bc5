// Penalties whose minimizers, for a finite weight, are solutions. They contain first derivatives, so their
// gradients need products with second ones.
#include "linalg/factors/pseudo_inverse.hpp"
#include "methods/classical_constrained/feasible_start.hpp"
#include "methods/classical_constrained/penalties.hpp"
#include "methods/shared/multipliers.hpp"

namespace cordon {
namespace {

// The vectors over constraints span the bounds, then the rows, and are zero for those that are left out.
class ExactPenalty : public SmoothPenalty {
 protected:
  ExactPenalty(Context& context, double weight)
      : SmoothPenalty(context, weight, false),
        n_(context.problem.n),
        normals_(n_ + context.problem.rows(), n_),
        errors_(normals_.rows()),
        y_(errors_.size()),
        w_(errors_.size()),
        lagrangian_gradient_(n_),
        normal_step_(n_),
        products_(context.evaluator, context.first),
        product_(n_) {}

  // Fills normals_ and errors_ for the constraints that `activity` holds at a limit.
  template <class ActivityOf>
  void select(ActivityOf activity) {
    const Box& bounds = context_.problem.bounds;
    const Box& limits = context_.evaluator.row_limits();
    fill(normals_.values(), 0);
    for (Index k = 0; k < normals_.rows(); ++k) {
      const double side = activity(k) == Activity::at_upper ? 1 : -1;
      const double room = k < n_ ? bounds.room(k, probe_.point.x[k], side)
                                 : limits.room(k - n_, probe_.point.constraints[k - n_], side);
      errors_[k] = is_held(activity(k)) ? -side * room : 0;
      if (k < n_ && is_held(activity(k))) normals_(k, k) = 1;
    }
    const Matrix& jacobian = probe_.derivatives.constraint_jacobian;
    jacobian.for_each([&](Index i, Index j, Index slot) {
      if (is_held(activity(n_ + i))) normals_(n_ + i, j) = jacobian.values()[slot];
    });
  }
  void select_rows() {
    select([&](Index k) { return k < n_ ? Activity::inactive : Activity::at_lower; });
  }

  // f + y'c, and its gradient for a fixed y.
  double lagrangian() {
    multiply_transposed(normals_, y_, lagrangian_gradient_);
    add_scaled(lagrangian_gradient_, 1, probe_.derivatives.gradient);
    return probe_.point.cost + dot(y_, errors_);
  }

  // out += factor * the gradient of w'N (g + N'y) for a fixed w and y, given normal_step_ = N'w.
  void add_gradient_of_fit(double factor, Span out) {
    products_.move_to(probe_, {.constraints = View(y_).subspan(n_)});
    products_.apply(normal_step_, product_);
    add_scaled(out, factor, product_);
    add_row_curvature(factor, lagrangian_gradient_, out);
  }
  // out += factor * (the sum of w_i times the Hessian of c_i) v
  void add_row_curvature(double factor, View v, Span out) {
    products_.move_to(probe_, {.objective = 0, .constraints = View(w_).subspan(n_)});
    products_.apply(v, product_);
    add_scaled(out, factor, product_);
  }

  // w = inverse(N N') c, and N'w.
  void solve_for_errors() {
    inverse_.solve(errors_, normal_step_);
    inverse_.solve_transposed(normal_step_, w_);
  }

  Index n_;
  DenseMatrix normals_;  // N
  Vector errors_;        // c
  Vector y_;
  Vector w_;
  Vector lagrangian_gradient_;
  Vector normal_step_;
  PseudoInverse inverse_;

 private:
  HessianProducts products_;
  Vector product_;
};

// Fletcher (1970): the augmented Lagrangian, with the least-squares multipliers of each x.
class FletcherPenalty final : public ExactPenalty {
 public:
  FletcherPenalty(Context& context, double weight) : ExactPenalty(context, weight) {}

 private:
  double value() override {
    if (!probe_derivatives()) return kNaN;
    select_rows();
    inverse_.factor(normals_);
    inverse_.solve_transposed(probe_.derivatives.gradient, y_);
    scale(y_, -1);
    return lagrangian() + weight_ * dot(errors_, errors_) / 2;
  }

  bool gradient(Span out) override {
    if (std::isnan(value())) return false;
    multiply_transposed(normals_, errors_, out);
    combine(out, 1, lagrangian_gradient_, weight_, out);
    solve_for_errors();
    add_gradient_of_fit(-1, out);
    return true;
  }
};

// Fletcher (1973): the Lagrangian, with the multipliers of the projection (10.5.12). It is smooth as long as
// that holds the same constraints.
class ProjectionPenalty final : public ExactPenalty {
 public:
  ProjectionPenalty(Context& context, double weight)
      : ExactPenalty(context, weight), program_(program_for(context)) {}

 private:
  // It has no value where the linearized rows contradict each other.
  void minimize() override {
    program_.linearize(context_.iterate);
    if (!program_.project()) move_into_feasible_set(context_, context_.feasibility_tolerance());
    ExactPenalty::minimize();
  }

  double value() override {
    if (!probe_derivatives()) return kNaN;
    program_.linearize(probe_);
    if (!program_.project(probe_.derivatives.gradient, 1 / weight_)) return kNaN;
    const QpSolution& projection = program_.solution();
    select([&](Index k) { return projection.activities[k]; });
    assign_scaled(Span(y_).first(n_), weight_, projection.bound_multipliers);
    assign_scaled(Span(y_).subspan(n_), weight_, projection.row_multipliers);
    return lagrangian();
  }

  // From N N'y = weight c - N g.
  bool gradient(Span out) override {
    if (std::isnan(value())) return false;
    inverse_.factor(normals_);
    solve_for_errors();
    combine(out, 1, lagrangian_gradient_, weight_, normal_step_);
    add_gradient_of_fit(-1, out);
    return true;
  }

  LinearizedProgram program_;
};

// Di Pillo and Grippo (1979): the multipliers are variables, and their squared infeasibility N (g + N'y) is
// penalized too.
class DiPilloGrippoPenalty final : public ExactPenalty {
 public:
  DiPilloGrippoPenalty(Context& context, double weight) : ExactPenalty(context, weight) {
    extra_.resize(context.problem.rows());
  }

 private:
  // rho
  static constexpr double kMisfitWeight = 1;

  void minimize() override {
    copy(context_.iterate.constraint_multipliers, extra_);
    ExactPenalty::minimize();
  }

  double value() override {
    if (!probe_derivatives()) return kNaN;
    select_rows();
    copy(extra_, Span(y_).subspan(n_));
    const double sum = lagrangian();
    multiply(normals_, lagrangian_gradient_, w_);
    return sum + (weight_ * dot(errors_, errors_) + kMisfitWeight * dot(w_, w_)) / 2;
  }

  bool gradient(Span out) override {
    if (std::isnan(value())) return false;
    const Span by_x = out.first(n_);
    multiply_transposed(normals_, errors_, by_x);
    combine(by_x, 1, lagrangian_gradient_, weight_, by_x);
    multiply_transposed(normals_, w_, normal_step_);
    add_gradient_of_fit(kMisfitWeight, by_x);
    add_product(normals_, normal_step_, errors_, kMisfitWeight);
    copy(View(errors_).subspan(n_), out.subspan(n_));
    return true;
  }
};

}  // namespace

std::unique_ptr<PenaltyFunction> make_smooth_exact_penalty(Context& context, PenaltyKind kind,
                                                           double weight) {
  require_dense_memory(context.problem.n + context.problem.rows(), context.problem.n, 4);
  if (kind == PenaltyKind::fletcher) return std::make_unique<FletcherPenalty>(context, weight);
  if (kind == PenaltyKind::projection) return std::make_unique<ProjectionPenalty>(context, weight);
  return std::make_unique<DiPilloGrippoPenalty>(context, weight);
}

}  // namespace cordon
