#include "ampl/sparse_model.hpp"

#include <algorithm>
#include <cmath>
#include <stdexcept>

namespace cordon::ampl {
namespace {

using std::int64_t;

SparseModel& model_of(void* user) { return *static_cast<SparseModel*>(user); }
int code_for(bool is_defined) { return is_defined ? CORDON_OK : CORDON_UNDEFINED; }

int objective(int64_t /*n*/, const double* x, double* value, void* user) {
  return code_for(model_of(user).objective(x, value));
}

int gradient(int64_t /*n*/, const double* x, int64_t /*count*/, double* values, void* user) {
  return code_for(model_of(user).gradient(x, values));
}

int objective_hessian(int64_t /*n*/, const double* x, int64_t /*count*/, double* values, void* user) {
  return code_for(model_of(user).hessian(x, 1, {}, values));
}

int rows(int64_t /*n*/, const double* x, int64_t count, double* values, void* user) {
  return code_for(model_of(user).rows(x, std::span(values, count)));
}

int jacobian(int64_t /*n*/, const double* x, int64_t count, double* values, void* user) {
  return code_for(model_of(user).jacobian(x, std::span(values, count)));
}

int lagrangian_hessian(int64_t /*n*/, const double* x, double objective_weight, int64_t m,
                       const double* multipliers, int64_t /*count*/, double* values, void* user) {
  return code_for(model_of(user).hessian(x, objective_weight, std::span(multipliers, m), values));
}

// The Jacobian's entries from `first_entry` on belong to linear rows.
void pose_linear_rows(const SparseModel& model, int64_t first_entry, cordon_problem* problem) {
  const int64_t first_row = model.nonlinear_row_count;
  const Pattern& pattern = model.jacobian_pattern;
  std::vector<int64_t> shifted(pattern.rows.begin() + first_entry, pattern.rows.end());
  for (int64_t& row : shifted) row -= first_row;
  checked(cordon_problem_set_linear_constraints(
      problem, model.row_count() - first_row, &model.row_lower[first_row], &model.row_upper[first_row],
      CORDON_COORDINATE, std::ssize(shifted), shifted.data(), pattern.cols.data() + first_entry,
      model.linear_coefficients.data() + first_entry));
}

void pose(SparseModel& model, cordon_problem* problem) {
  const auto set_matrix = [&](auto set, const Pattern& pattern, int64_t count, auto callback) {
    checked(
        set(problem, CORDON_COORDINATE, count, pattern.rows.data(), pattern.cols.data(), callback, &model));
  };
  const int64_t nonlinear_rows = model.nonlinear_row_count;
  const std::vector<int64_t>& entry_rows = model.jacobian_pattern.rows;
  const int64_t nonlinear_entries = std::ranges::lower_bound(entry_rows, nonlinear_rows) - entry_rows.begin();
  const Pattern& hessian = model.hessian_pattern;

  checked(cordon_problem_set_bounds(problem, model.lower.data(), model.upper.data()));
  checked(cordon_problem_set_objective(problem, objective, &model));
  checked(cordon_problem_set_gradient(problem, gradient, &model));
  if (nonlinear_rows > 0) {
    checked(cordon_problem_set_constraints(problem, nonlinear_rows, model.row_lower.data(),
                                           model.row_upper.data(), rows, &model));
    set_matrix(cordon_problem_set_constraint_jacobian, model.jacobian_pattern, nonlinear_entries, jacobian);
    set_matrix(cordon_problem_set_lagrangian_hessian, hessian, hessian.size(), lagrangian_hessian);
  } else {
    set_matrix(cordon_problem_set_hessian, hessian, hessian.size(), objective_hessian);
  }
  if (model.row_count() > nonlinear_rows) pose_linear_rows(model, nonlinear_entries, problem);
}

// The ASL gives no gradient where a second derivative is infinite, as that of x^1.5 is at 0. Modelling
// systems start there unless they are told otherwise.
Reals start_inside_bounds(const SparseModel& model) {
  constexpr double kInset = 0.01;
  Reals x = model.start;
  for (std::size_t j = 0; j < x.size(); ++j) {
    const double lower = model.lower[j];
    const double upper = model.upper[j];
    const double inset = kInset * std::min(upper - lower, std::max(1.0, std::abs(x[j])));
    if (x[j] <= lower || x[j] >= upper) x[j] = x[j] <= lower ? lower + inset : upper - inset;
  }
  return x;
}

// Cordon's multiplier is the rate at which the minimum falls as a limit rises.
Reals duals_of(const SparseModel& model, const cordon_result* result) {
  const int64_t nonlinear = model.nonlinear_row_count;
  const int64_t linear = model.row_count() - nonlinear;
  Reals duals(model.row_count());
  if (nonlinear > 0)
    checked(cordon_result_get_array(result, "constraint_multipliers", nonlinear, duals.data()));
  if (linear > 0) checked(cordon_result_get_array(result, "linear_multipliers", linear, &duals[nonlinear]));
  for (double& dual : duals) {
    if (!std::isfinite(dual)) return {};
    if (dual != 0) dual *= -model.sense;
  }
  return duals;
}

}  // namespace

int checked(int code) {
  if (code < 0) throw std::runtime_error(cordon_last_error());
  return code;
}

ModelAnswer solve_model(SparseModel& model, const cordon_options* options, const cordon_result* warm_start) {
  cordon_problem* problem = nullptr;
  checked(cordon_problem_create(model.variable_count(), &problem));
  const std::unique_ptr<cordon_problem, decltype(&cordon_problem_destroy)> owner(problem,
                                                                                 cordon_problem_destroy);
  pose(model, problem);
  checked(cordon_problem_set_warm_start(problem, warm_start));

  ModelAnswer answer{.x = model.start};
  cordon_result* result = nullptr;
  answer.status = cordon_solve(problem, options, answer.x.data(), &result);
  if (answer.status == CORDON_ERROR_START && (answer.x = start_inside_bounds(model)) != model.start)
    answer.status = cordon_solve(problem, options, answer.x.data(), &result);
  checked(answer.status);
  answer.result.reset(result, cordon_result_destroy);
  checked(cordon_result_get_real(result, "objective", &answer.objective));
  answer.objective *= model.sense;
  answer.duals = duals_of(model, result);
  return answer;
}

}  // namespace cordon::ampl
