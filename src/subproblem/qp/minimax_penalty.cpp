#include "subproblem/qp/minimax_penalty.hpp"

namespace cordon {
namespace {

void assign_followed_by(Vector& out, View values, double last) {
  assign(out, values);
  out.push_back(last);
}

}  // namespace

QpStatus MinimaxPenaltySolver::solve(const QuadraticProgram& program, QpSolution& solution,
                                     const ActiveSetOptions& options) {
  const Index n = program.variable_count();
  const Index m = program.row_count();
  // The new variable is in the units of the row with the highest penalty, which keeps its column of modest
  // size.
  double price = 0;
  for (const double penalty : program.penalties)
    price = std::isinf(penalty) ? price : std::max(price, penalty);
  extend_variables(program, price);
  extend_rows(program, price);
  const QpStatus status = solver_.solve(
      {&hessian_, gradient_, lower_, upper_, &rows_, row_lower_, row_upper_}, extended_, options);

  solution.x.assign(extended_.x.begin(), extended_.x.end() - 1);
  solution.bound_multipliers.assign(extended_.bound_multipliers.begin(),
                                    extended_.bound_multipliers.end() - 1);
  solution.row_multipliers.resize(m);
  solution.activities.assign(extended_.activities.begin(), extended_.activities.begin() + n);
  for (Index i = 0; i < m; ++i) {
    solution.row_multipliers[i] = extended_.row_multipliers[i] + extended_.row_multipliers[m + i];
    const Activity first = extended_.activities[n + 1 + i];
    solution.activities.push_back(first != Activity::inactive ? first : extended_.activities[n + 1 + m + i]);
  }
  solution.objective = extended_.objective - price * extended_.x.back();
  solution.iterations = extended_.iterations;
  extended_.x.clear();
  return status;
}

void MinimaxPenaltySolver::extend_variables(const QuadraticProgram& program, double price) {
  assign_followed_by(gradient_, program.gradient, price);
  assign_followed_by(lower_, program.lower, 0);
  assign_followed_by(upper_, program.upper, kInfinity);
  hessian_.dense().resize(std::ssize(gradient_), std::ssize(gradient_));
  fill(hessian_.values(), 0);
  if (program.hessian == nullptr) return;
  program.hessian->for_each(
      [&](Index i, Index j, Index slot) { hessian_.dense()(i, j) = program.hessian->values()[slot]; });
}

void MinimaxPenaltySolver::extend_rows(const QuadraticProgram& program, double price) {
  const Index n = program.variable_count();
  const Index m = program.row_count();
  DenseMatrix& rows = rows_.dense();
  rows.resize(2 * m, n + 1);
  fill(rows.values(), 0);
  program.rows->for_each(
      [&](Index i, Index j, Index slot) { rows(i, j) = rows(m + i, j) = program.rows->values()[slot]; });
  row_lower_.assign(2 * m, -kInfinity);
  row_upper_.assign(2 * m, kInfinity);
  for (Index i = 0; i < m; ++i) {
    const bool is_elastic = std::isfinite(program.penalty(i));
    row_lower_[i] = program.row_lower[i];
    row_upper_[is_elastic ? m + i : i] = program.row_upper[i];
    rows(i, n) = price / program.penalty(i);
    rows(m + i, n) = -rows(i, n);
  }
}

}  // namespace cordon
