#include "subproblem/cdt/linear_equations.hpp"

#include "subproblem/diagonal_step.hpp"

namespace cordon {

void project(const SymmetricOperator& b, const DenseMatrix& q, DenseMatrix& out, Span work) {
  out.resize(q.cols(), q.cols());
  for (Index j = 0; j < q.cols(); ++j) {
    b.apply(q.column(j), work);
    multiply_transposed(q, work, out.column(j));
  }
}

void LinearEquations::pose(const DenseMatrix& a, View c) {
  a_ = &a;
  c_ = c;
  inverse_.factor(a);
}

double LinearEquations::residual_norm(View step) {
  assign(work_, c_);
  add_product(*a_, step, work_);
  return norm(work_);
}

// In the singular vectors this is a trust-region subproblem with a diagonal Hessian.
Step LinearEquations::minimize_residual(double radius, Span step) {
  inverse_.solve(c_, step);
  scale(step, -1);
  if (norm(step) <= radius) return {.length = norm(step)};

  const View values = inverse_.singular_values();
  for (Vector* v : {&curvatures_, &reduced_gradient_, &reduced_step_}) set_size(*v, values.size());
  multiply_transposed(inverse_.left(), c_, reduced_gradient_);
  for (std::size_t k = 0; k < values.size(); ++k) {
    curvatures_[k] = square(values[k]);
    reduced_gradient_[k] *= values[k];
  }
  const Step result = minimize_diagonal(curvatures_, reduced_gradient_, Region::ball(radius), reduced_step_);
  multiply(inverse_.right(), reduced_step_, step);
  return result;
}

double LinearEquations::add_tangential_step(const QuadraticModel& model, double radius, Span step) {
  const DenseMatrix& null_space = inverse_.null_space();
  const double length = norm(step);
  if (null_space.cols() == 0 || length >= radius) return 0;
  work_.resize(step.size());
  reduced_gradient_.resize(null_space.cols());
  reduced_step_.resize(null_space.cols());
  project(*model.hessian, null_space, reduced_hessian_.dense(), work_);
  model.hessian->apply(step, work_);
  add_scaled(work_, 1, model.gradient);
  multiply_transposed(null_space, work_, reduced_gradient_);

  exact_.pose({.hessian = &reduced_hessian_, .gradient = reduced_gradient_, .checkpoint = model.checkpoint});
  const double room = std::sqrt((radius - length) * (radius + length));
  const double multiplier = exact_.solve(Region::ball(room), reduced_step_).multiplier;
  add_product(null_space, reduced_step_, step);
  return multiplier;
}

}  // namespace cordon
