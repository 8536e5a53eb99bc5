#include "subproblem/qp/linearized_program.hpp"

#include "problem/assembly.hpp"

namespace cordon {

LinearizedProgram::LinearizedProgram(const Box& bounds, Index n, const Box& limits, Index m,
                                     Checkpoint checkpoint)
    : options{.checkpoint = std::move(checkpoint)},
      bounds_(bounds),
      limits_(limits),
      lower_(n + m),
      upper_(n + m),
      linear_term_(n) {
  require_memory(n, m);
  Indices slots;
  identity_ = SymmetricMatrix(n, {}, slots);
  fill(identity_.values(), 1);
}

void LinearizedProgram::require_memory(Index n, Index m) {
  constexpr int kDenseFactors = 6;
  require_dense_memory(n + m, n, kDenseFactors);
}

void LinearizedProgram::linearize(View x, View rows, const Matrix& jacobian, double radius) {
  CORDON_EXPECTS(radius >= 0 && x.size() + rows.size() == lower_.size());
  jacobian_ = &jacobian;
  const auto shift = [&](const Box& limits, View values, Index first, double longest) {
    for (Index k = 0; k < std::ssize(values); ++k) {
      lower_[first + k] = std::max(limits.lower(k) - values[k], -longest);
      upper_[first + k] = std::min(limits.upper(k) - values[k], longest);
    }
  };
  shift(bounds_, x, 0, radius);
  shift(limits_, rows, std::ssize(x), kInfinity);
}

void LinearizedProgram::keep_active_limits(double nearness) {
  for (double& limit : lower_) limit = limit >= -nearness ? 0 : -kInfinity;
  for (double& limit : upper_) limit = limit <= nearness ? 0 : kInfinity;
}

QuadraticProgram LinearizedProgram::program(const SymmetricMatrix* hessian, View gradient,
                                            View penalties) const {
  const std::size_t n = linear_term_.size();
  const View lower = lower_;
  const View upper = upper_;
  return {hessian,   gradient,         lower.first(n),   upper.first(n),
          jacobian_, lower.subspan(n), upper.subspan(n), penalties};
}

bool LinearizedProgram::minimize(const SymmetricMatrix& hessian, View gradient, View penalties) {
  solution_.x.clear();
  return solve(program(&hessian, gradient, penalties)) == QpStatus::optimal;
}

bool LinearizedProgram::project(View v, double length) {
  v.empty() ? fill(linear_term_, 0) : assign_scaled(linear_term_, length, v);
  return minimize(identity_, linear_term_);
}

}  // namespace cordon
