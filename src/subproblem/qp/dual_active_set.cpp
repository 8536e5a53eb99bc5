#include "subproblem/qp/dual_active_set.hpp"

namespace cordon {
namespace {

// A violation below this share of the terms of the row is rounding.
constexpr double kFeasibilityTolerance = 1e-12;
// A normal depends on the held ones if less than this share of it lies outside their span.
constexpr double kIndependence = 1e-11;
// A pivot below this share of its diagonal entry is all rounding, and belongs to a singular matrix.
constexpr double kLeastPivotShare = 1e-12;

}  // namespace

QpStatus DualActiveSetSolver::solve(const QuadraticProgram& program, QpSolution& solution,
                                    Index max_iterations) {
  QpStatus status = start(program) ? QpStatus::optimal : QpStatus::not_convex;
  iteration_limit_ = table_.iteration_limit(max_iterations);
  for (Index k = 0; status == QpStatus::optimal && (k = most_violated()) >= 0;) status = take_in(k);

  const Index n = program.variable_count();
  for (Index j = 0; j < n; ++j) {
    x_[j] = is_held(activities_[j]) ? table_.limit(j, activities_[j])
                                    : std::clamp(x_[j], table_.lower(j), table_.upper(j));
  }
  solution.x = x_;
  solution.bound_multipliers.assign(multipliers_.begin(), multipliers_.begin() + n);
  solution.row_multipliers.assign(multipliers_.begin() + n, multipliers_.end());
  solution.activities = activities_;
  solution.objective = quadratic_value(program, x_, direction_);
  solution.iterations = iterations_;
  return status;
}

bool DualActiveSetSolver::start(const QuadraticProgram& program) {
  table_.load(program);
  for (Vector* v : {&x_, &normal_, &reduced_, &exchange_, &direction_}) v->assign(table_.variable_count(), 0);
  for (Vector* v : {&values_, &multipliers_}) v->assign(table_.size(), 0);
  activities_.assign(table_.size(), Activity::inactive);
  held_.clear();
  held_.reserve(x_.size());
  iterations_ = 0;
  largest_point_ = 0;
  if (program.hessian == nullptr) return false;
  program.hessian->copy_to(hessian_);
  if (!cholesky_.factor(hessian_)) return false;
  for (Index j = 0; j < hessian_.rows(); ++j) {
    if (square(cholesky_.lower()(j, j)) <= kLeastPivotShare * hessian_(j, j)) return false;
  }
  basis_.reset_conjugate(cholesky_.lower());
  assign_scaled(x_, -1, program.gradient);
  cholesky_.solve(x_);
  return true;
}

// The constraint that is farthest from x, or -1 if x is feasible.
Index DualActiveSetSolver::most_violated() {
  table_.evaluate(x_, values_);
  largest_point_ = std::max(largest_point_, max_norm(x_));
  Index worst = -1;
  double farthest = kFeasibilityTolerance * largest_point_;
  for (Index k = 0; k < table_.size(); ++k) {
    const double violation = table_.violation(k, values_[k]);
    if (is_held(activities_[k]) || !(violation > farthest * table_.normal_length(k))) continue;
    worst = k;
    farthest = violation / table_.normal_length(k);
  }
  return worst;
}

// Raises the multiplier of constraint k until it is met. The other multipliers change in proportion, and a
// constraint whose multiplier reaches zero on the way is released.
QpStatus DualActiveSetSolver::take_in(Index k) {
  const Activity side = values_[k] > table_.upper(k) ? Activity::at_upper : Activity::at_lower;
  const double sign = side == Activity::at_upper ? 1 : -1;
  double violation = table_.violation(k, values_[k]);
  table_.write_normal(k, normal_);
  cholesky_.solve(normal_);
  table_.evaluate(normal_, values_);
  const double whole_length_squared = values_[k];
  table_.write_normal(k, normal_);

  while (iterations_ < iteration_limit_) {
    ++iterations_;
    const Span reduced = Span(reduced_).first(basis_.null_size());
    const Span exchange = Span(exchange_).first(held_.size());
    basis_.reduce(normal_, reduced);
    basis_.fit_rows(normal_, exchange);
    scale(exchange, -sign);
    const double rate = dot(reduced, reduced);
    const bool independent = rate > square(kIndependence) * whole_length_squared;
    const double full_step = independent ? violation / rate : kInfinity;
    const Partial partial = longest_dual_step(exchange);
    const double step = std::min(full_step, partial.step);
    if (std::isinf(step)) {
      certify_infeasibility(k, sign, exchange);
      return QpStatus::infeasible;
    }

    multipliers_[k] += sign * step;
    for (std::size_t i = 0; i < held_.size(); ++i) multipliers_[held_[i]] += step * exchange[i];
    if (independent) {
      basis_.expand(reduced, direction_);
      add_scaled(x_, -sign * step, direction_);
      violation -= step * rate;
    }
    if (step == full_step) {
      basis_.concentrate(reduced, 0);
      basis_.add_row(normal_, 0);
      held_.push_back(k);
      activities_[k] = side;
      return QpStatus::optimal;
    }
    release(partial.position);
  }
  return QpStatus::iteration_limit;
}

DualActiveSetSolver::Partial DualActiveSetSolver::longest_dual_step(View exchange) const {
  double size = 0;
  for (Index i = 0; i < std::ssize(held_); ++i) {
    size = std::max(size, std::abs(exchange[i]) * table_.normal_length(held_[i]));
  }
  Partial first;
  for (Index i = 0; i < std::ssize(held_); ++i) {
    const Index k = held_[i];
    const double sign = activities_[k] == Activity::at_upper ? 1 : -1;
    if (table_.is_equality(k) || sign * exchange[i] * table_.normal_length(k) >= -kIndependence * size)
      continue;
    const double step = std::max(0.0, -multipliers_[k] / exchange[i]);
    if (step < first.step) first = {i, step};
  }
  return first;
}

void DualActiveSetSolver::release(Index position) {
  multipliers_[held_[position]] = 0;
  activities_[held_[position]] = Activity::inactive;
  basis_.remove_row(position);
  held_.erase(held_.begin() + position);
}

// The ray along which the dual objective rises without end.
void DualActiveSetSolver::certify_infeasibility(Index k, double sign, View exchange) {
  fill(multipliers_, 0);
  multipliers_[k] = sign;
  for (std::size_t i = 0; i < held_.size(); ++i) multipliers_[held_[i]] = exchange[i];
}

}  // namespace cordon
