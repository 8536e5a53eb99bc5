#include "methods/classical_constrained/linearized_program.hpp"

namespace cordon {

LinearizedProgram::LinearizedProgram(Context& context)
    : context_(context),
      lower_(context.problem.n + context.problem.rows()),
      upper_(lower_.size()),
      linear_term_(context.problem.n) {
  const Index n = context.problem.n;
  require_dense_memory(n + context.problem.rows(), n, 6);
  identity_ = SymmetricMatrix(DenseMatrix(n, n));
  identity_.dense().set_identity();
}

void LinearizedProgram::linearize(View x, View constraints, const Matrix& jacobian) {
  jacobian_ = &jacobian;
  const auto shift = [&](const Box& limits, View values, Index first) {
    for (Index k = 0; k < std::ssize(values); ++k) {
      lower_[first + k] = limits.lower(k) - values[k];
      upper_[first + k] = limits.upper(k) - values[k];
    }
  };
  shift(context_.problem.bounds, x, 0);
  shift(context_.evaluator.row_limits(), constraints, std::ssize(x));
}

bool LinearizedProgram::solve(const SymmetricMatrix& hessian, View gradient, View penalties) {
  context_.evaluator.check_time();
  const std::size_t n = gradient.size();
  solution_.x.clear();
  const QuadraticProgram program{&hessian,  gradient,           lower().first(n),   upper().first(n),
                                 jacobian_, lower().subspan(n), upper().subspan(n), penalties};
  return solver_.solve(program, solution_) == QpStatus::optimal;
}

bool LinearizedProgram::project(View v, double length) {
  v.empty() ? fill(linear_term_, 0) : assign_scaled(linear_term_, length, v);
  return solve(identity_, linear_term_);
}

void fit_multipliers(Iterate& iterate, View cost_gradient, LinearizedProgram& program) {
  program.linearize(iterate);
  if (program.project(cost_gradient)) iterate.constraint_multipliers = program.solution().row_multipliers;
}

}  // namespace cordon
