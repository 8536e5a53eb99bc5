#include "subproblem/qp/equality_qp.hpp"

namespace cordon {
namespace {

// A residual above this share of its terms shows that a singular system has no solution.
constexpr double kConsistency = 1e-9;
// Pivots below this share of H are rounding, even where all of Z'HZ is that small.
constexpr double kNegligiblePivot = 1e-13;

double largest_in_row(const DenseMatrix& a, Index i) {
  double largest = 0;
  for (Index j = 0; j < a.cols(); ++j) largest = std::max(largest, std::abs(a(i, j)));
  return largest;
}

}  // namespace

QpStatus EqualityQpSolver::solve(const QuadraticProgram& program, EqualityMethod method,
                                 QpSolution& solution) {
  load(program);
  solution.x.assign(rows_.cols(), 0);
  solution.bound_multipliers.assign(rows_.cols(), 0);
  solution.row_multipliers.assign(rows_.rows(), 0);
  solution.activities.clear();
  solution.iterations = 1;

  QpStatus status = QpStatus::infeasible;
  if (find_feasible_point(program.row_lower, solution)) {
    const bool convex = method == EqualityMethod::elimination  ? by_elimination(solution)
                        : method == EqualityMethod::null_space ? by_null_space(program.row_lower, solution)
                                                               : by_kkt_system(program.row_lower, solution);
    status = convex && is_stationary(solution) ? QpStatus::optimal : QpStatus::unbounded;
  }
  solution.objective = quadratic_value(program, solution.x, gradient_);
  return status;
}

void EqualityQpSolver::load(const QuadraticProgram& program) {
  const Index n = program.variable_count();
  linear_term_ = program.gradient;
  gradient_.resize(n);
  hessian_.resize(n, n);
  fill(hessian_.values(), 0);
  if (program.hessian != nullptr) program.hessian->copy_to(hessian_);
  mirror_lower(hessian_);
  rows_.resize(0, n);
  if (program.row_count() > 0) program.rows->copy_to(rows_);
  echelon_.factor(rows_);
}

bool EqualityQpSolver::find_feasible_point(View targets, QpSolution& solution) {
  echelon_.solve(targets, solution.x);
  assign(work_, targets);
  add_product(rows_, solution.x, work_, -1);
  const double point_size = max_norm(solution.x);
  for (Index i = 0; i < rows_.rows(); ++i) {
    if (std::abs(work_[i]) <= kConsistency * largest_in_row(rows_, i) * point_size) continue;
    assign_scaled(solution.row_multipliers, work_[i] > 0 ? -1 : 1, echelon_.dependence(i));
    return false;
  }
  return true;
}

View EqualityQpSolver::gradient_at(View x) {
  copy(linear_term_, gradient_);
  add_product(hessian_, x, gradient_);
  return gradient_;
}

// Overwrites b with a solution that passes over the negligible pivots, and counts the negative ones.
Index EqualityQpSolver::solve_system(Span b) {
  factor_.factor(system_);
  const double negligible = std::max(factor_.negligible(), kNegligiblePivot * max_norm(hessian_.values()));
  const View pivots = factor_.eigenvalues();
  factor_.solve_with_factor(b);
  for (std::size_t k = 0; k < b.size(); ++k) b[k] = std::abs(pivots[k]) > negligible ? b[k] / pivots[k] : 0;
  factor_.solve_with_factor_transposed(b);
  return std::ranges::count_if(pivots, [&](double pivot) { return pivot < -negligible; });
}

// (9.3.27). False if the reduced Hessian has a negative eigenvalue.
bool EqualityQpSolver::minimize_in_null_space(Span x) {
  multiply(hessian_, Transpose::no, null_space_, Transpose::no, product_);
  multiply(null_space_, Transpose::yes, product_, Transpose::no, system_);
  work_.resize(null_space_.cols());
  multiply_transposed(null_space_, gradient_at(x), work_);
  const Index negative = solve_system(work_);
  add_product(null_space_, work_, x, -1);
  return negative == 0;
}

bool EqualityQpSolver::by_elimination(QpSolution& solution) {
  echelon_.null_space(null_space_);
  const bool convex = minimize_in_null_space(solution.x);
  echelon_.solve_transposed(gradient_at(solution.x), solution.row_multipliers);
  scale(solution.row_multipliers, -1);
  return convex;
}

bool EqualityQpSolver::by_null_space(View targets, QpSolution& solution) {
  const Index n = rows_.cols();
  const Indices& independent = echelon_.independent_rows();
  orthonormal_.reset(n, echelon_.rank());
  for (Index j = 0; j < n; ++j) orthonormal_.free_variable(j, {});
  for (const Index i : independent) {
    for (Index j = 0; j < n; ++j) gradient_[j] = rows_(i, j);
    work_.resize(orthonormal_.null_size());
    orthonormal_.reduce(gradient_, work_);
    orthonormal_.concentrate(work_, 0);
    orthonormal_.add_row(gradient_, 0);
  }
  null_space_.resize(n, orthonormal_.null_size());
  for (Index j = 0; j < null_space_.cols(); ++j) orthonormal_.null_column(j, null_space_.column(j));

  work_.clear();
  for (const Index i : independent) work_.push_back(targets[i]);
  orthonormal_.step_changing_rows(work_, solution.x);
  const bool convex = minimize_in_null_space(solution.x);
  work_.resize(independent.size());
  orthonormal_.fit_rows(gradient_at(solution.x), work_);
  for (Index k = 0; k < echelon_.rank(); ++k) solution.row_multipliers[independent[k]] = -work_[k];
  return convex;
}

// (9.3.46) on the independent rows, each scaled to the size of H. The matrix has one negative eigenvalue for
// each row, and one more for each of the reduced Hessian.
bool EqualityQpSolver::by_kkt_system(View targets, QpSolution& solution) {
  const Index n = rows_.cols();
  const Indices& independent = echelon_.independent_rows();
  const double hessian_size = max_norm(hessian_.values());
  const auto row_scale = [&](Index i) {
    return (hessian_size > 0 ? hessian_size : 1) / largest_in_row(rows_, i);
  };
  system_.resize(n + echelon_.rank(), n + echelon_.rank());
  fill(system_.values(), 0);
  work_.resize(system_.rows());
  for (Index j = 0; j < n; ++j) {
    copy(hessian_.column(j), system_.column(j));
    work_[j] = -linear_term_[j];
  }
  for (Index k = 0; k < echelon_.rank(); ++k) {
    const double weight = row_scale(independent[k]);
    for (Index j = 0; j < n; ++j) system_(n + k, j) = weight * rows_(independent[k], j);
    work_[n + k] = weight * targets[independent[k]];
  }
  const Index negative = solve_system(work_);
  copy(View(work_).first(n), solution.x);
  for (Index k = 0; k < echelon_.rank(); ++k) {
    solution.row_multipliers[independent[k]] = row_scale(independent[k]) * work_[n + k];
  }
  return negative <= echelon_.rank();
}

// A singular system that has no solution leaves a slope along a direction without curvature.
bool EqualityQpSolver::is_stationary(const QpSolution& solution) {
  work_.resize(rows_.cols());
  multiply_transposed(rows_, solution.row_multipliers, work_);
  add_scaled(work_, 1, gradient_at(solution.x));
  const double size = max_norm(linear_term_) + max_norm(hessian_.values()) * max_norm(solution.x);
  return max_norm(work_) <= kConsistency * size;
}

}  // namespace cordon
