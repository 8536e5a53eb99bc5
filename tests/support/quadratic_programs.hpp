// Quadratic programs that own their data, seeded families of them, and a check of the optimality conditions.
#pragma once

#include "subproblem/qp/quadratic_program.hpp"
#include "support/random_matrices.hpp"

namespace cordon::test {

inline DenseMatrix by_rows(const std::vector<Vector>& rows) {
  DenseMatrix a(std::ssize(rows), std::ssize(rows.front()));
  for (Index i = 0; i < a.rows(); ++i) {
    for (Index j = 0; j < a.cols(); ++j) a(i, j) = rows[i][j];
  }
  return a;
}

struct OwnedProgram {
  OwnedProgram(DenseMatrix h, Vector g, DenseMatrix a, Vector low, Vector high)
      : hessian(std::move(h)),
        gradient(std::move(g)),
        lower(gradient.size(), -kInfinity),
        upper(gradient.size(), kInfinity),
        rows(std::move(a)),
        row_lower(std::move(low)),
        row_upper(std::move(high)) {}

  QuadraticProgram view() const {
    return {&hessian, gradient, lower, upper, &rows, row_lower, row_upper, penalties};
  }

  SymmetricMatrix hessian;
  Vector gradient, lower, upper;
  Matrix rows;
  Vector row_lower, row_upper, penalties;
};

// Feasible and inside a box. Rows are small whole numbers, and most limits pass through one point, so the
// program is degenerate and often has dependent rows.
inline OwnedProgram degenerate_program(Random& random, const Vector& eigenvalues, Index m) {
  const Index n = std::ssize(eigenvalues);
  DenseMatrix a(m, n);
  for (double& entry : a.values()) entry = random.integer(0, 1) * random.integer(-2, 2);
  const Vector point = random.vector(n);
  const Vector values = times(a, point);
  OwnedProgram program(random.with_eigenvalues(eigenvalues), random.vector(n, -3, 3), a, values, values);
  for (Index i = 0; i < m; ++i) {
    const Index kind = random.integer(0, 9);
    if (kind > 0) program.row_lower[i] -= kind < 4 ? kInfinity : kind < 7 ? 0 : random.uniform(0, 1);
    if (kind > 0) program.row_upper[i] += kind < 4 ? 0 : kind < 7 ? kInfinity : random.uniform(0, 1);
  }
  for (Index j = 0; j < n; ++j) {
    program.lower[j] = point[j] - random.integer(0, 3);
    program.upper[j] = point[j] + random.integer(0, 3);
  }
  return program;
}

// The worst failure of stationarity, feasibility, complementarity or the range of a multiplier.
inline double optimality_error(const QuadraticProgram& program, const QpSolution& solution) {
  Vector residual(solution.x.size()), work(solution.x.size()), values(program.row_lower.size());
  if (program.hessian != nullptr) program.hessian->apply(solution.x, residual);
  program.rows->apply(solution.x, values);
  program.rows->apply_transposed(solution.row_multipliers, work);
  for (const View term : {program.gradient, View(work), View(solution.bound_multipliers)}) {
    add_scaled(residual, 1, term);
  }
  double worst = distance(residual, Vector(residual.size()));
  const auto check = [&](double value, double lower, double upper, double multiplier, double penalty) {
    const double room = multiplier > 0 ? upper - value : value - lower;
    worst = std::max({worst, std::min(std::abs(multiplier), room), std::abs(multiplier) - penalty,
                      std::min(value - upper, penalty - multiplier),
                      std::min(lower - value, penalty + multiplier)});
  };
  for (Index j = 0; j < program.variable_count(); ++j) {
    check(solution.x[j], program.lower[j], program.upper[j], solution.bound_multipliers[j], kInfinity);
  }
  for (Index i = 0; i < program.row_count(); ++i) {
    check(values[i], program.row_lower[i], program.row_upper[i], solution.row_multipliers[i],
          program.penalty(i));
  }
  return worst;
}

}  // namespace cordon::test
