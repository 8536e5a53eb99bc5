#include "nlp/posed_model.hpp"

#include <algorithm>
#include <cmath>
#include <sstream>

namespace cordon::nlp {
namespace {

using std::int64_t;

constexpr double kNoLimit = 1e20;  // as in cordon.h

PosedModel& posed(void* user) { return *static_cast<PosedModel*>(user); }
int code_for(bool is_defined) { return is_defined ? CORDON_OK : CORDON_UNDEFINED; }

// Messages count the rows in this way; see name_parts.
std::string row_words(const SparseModel& model, int64_t i) {
  const int64_t nonlinear = model.nonlinear_row_count;
  return i < nonlinear ? "constraint " + std::to_string(i)
                       : "linear constraint " + std::to_string(i - nonlinear);
}
std::string variable_words(const SparseModel& /*model*/, int64_t j) {
  return "variable " + std::to_string(j);
}

void require_sense(const SparseModel& model, const Reals& lower, const Reals& upper, const Reals& factors,
                   std::string (*words)(const SparseModel&, int64_t)) {
  for (int64_t k = 0; k < std::ssize(lower); ++k) {
    const bool is_scalable = factors.empty() || (factors[k] > 0 && std::isfinite(factors[k]));
    if (is_scalable && lower[k] <= upper[k]) continue;
    std::ostringstream cause;
    if (is_scalable) {
      cause << "the lower limit of " << words(model, k) << ", " << lower[k] << ", exceeds the upper, "
            << upper[k];
    } else {
      cause << "the scaling factor of " << words(model, k) << " is " << factors[k]
            << ", and must be positive";
    }
    throw Refusal(CORDON_ERROR_ARGUMENT, cause.str());
  }
}

// Modelling systems start on a bound unless they are told otherwise, and log x, or the second derivative of
// x^1.5, has no value at 0.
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

void append_finding(const cordon_result* result, const char* name, int64_t count, Reals& out) {
  out.resize(out.size() + count);
  if (count > 0) checked(cordon_result_get_array(result, name, count, &out[out.size() - count]));
}

}  // namespace

double real_finding(const cordon_result* result, const char* name) {
  double value = 0;
  checked(cordon_result_get_real(result, name, &value));
  return value;
}

int64_t integer_finding(const cordon_result* result, const char* name) {
  int64_t value = 0;
  checked(cordon_result_get_integer(result, name, &value));
  return value;
}

std::string text_finding(const cordon_result* result, const char* name) {
  const char* value = "";
  checked(cordon_result_get_text(result, name, &value));
  return value;
}

int PosedModel::objective(int64_t /*n*/, const double* x, double* value, void* user) {
  SparseModel& model = posed(user).model_;
  const bool is_defined = model.objective(x, value);
  *value *= model.factors.objective;
  return code_for(is_defined);
}

int PosedModel::gradient(int64_t /*n*/, const double* x, int64_t count, double* values, void* user) {
  SparseModel& model = posed(user).model_;
  const bool is_defined = model.gradient(x, values);
  for (double& slope : std::span(values, count)) slope *= model.factors.objective;
  return code_for(is_defined);
}

int PosedModel::rows(int64_t /*n*/, const double* x, int64_t count, double* values, void* user) {
  const PosedModel& self = posed(user);
  const bool is_defined = self.model_.rows(x, std::span(values, count));
  for (int64_t i = 0; i < count; ++i) values[i] *= self.row_factor(i);
  return code_for(is_defined);
}

int PosedModel::jacobian(int64_t /*n*/, const double* x, int64_t count, double* values, void* user) {
  const PosedModel& self = posed(user);
  const bool is_defined = self.model_.jacobian(x, std::span(values, count));
  for (int64_t k = 0; k < count; ++k) values[k] *= self.row_factor(self.model_.jacobian_pattern.rows[k]);
  return code_for(is_defined);
}

int PosedModel::objective_hessian(int64_t n, const double* x, int64_t count, double* values, void* user) {
  return hessian(n, x, 1, 0, nullptr, count, values, user);
}

int PosedModel::hessian(int64_t /*n*/, const double* x, double objective_weight, int64_t m,
                        const double* multipliers, int64_t /*count*/, double* values, void* user) {
  PosedModel& self = posed(user);
  self.row_weights_.resize(m);
  for (int64_t i = 0; i < m; ++i) self.row_weights_[i] = multipliers[i] * self.row_factor(i);
  return code_for(
      self.model_.hessian(x, objective_weight * self.model_.factors.objective, self.row_weights_, values));
}

PosedModel::PosedModel(SparseModel& model) : model_(model) {
  require_sense(model, model.lower, model.upper, model.factors.variables, variable_words);
  require_sense(model, model.row_lower, model.row_upper, model.factors.rows, row_words);
  if (!std::isnormal(model.factors.objective))
    throw Refusal(CORDON_ERROR_ARGUMENT, "the scaling factor of the objective must be finite, and not zero");
  cordon_problem* problem = nullptr;
  checked(cordon_problem_create(model.variable_count(), &problem));
  problem_.reset(problem);

  const std::vector<int64_t>& entry_rows = model.jacobian_pattern.rows;
  const bool has_linear_rows = model.row_count() > model.nonlinear_row_count;
  const int64_t nonlinear_entries = std::ranges::count_if(
      entry_rows, [&](int64_t i) { return !has_linear_rows || i < model.nonlinear_row_count; });
  checked(cordon_problem_set_bounds(problem, model.lower.data(), model.upper.data()));
  pose_objective();
  if (model.nonlinear_row_count > 0) pose_nonlinear_rows(nonlinear_entries);
  if (has_linear_rows) pose_linear_rows(nonlinear_entries);
  if (model.has_hessian) pose_hessian();
  if (!model.factors.variables.empty()) pose_scales();
  pose_warm_start();
}

Reals PosedModel::scaled_limits(const Reals& limits) const {
  Reals scaled = limits;
  for (int64_t i = 0; i < std::ssize(scaled); ++i)
    scaled[i] *= std::abs(limits[i]) < kNoLimit ? row_factor(i) : 1;
  return scaled;
}

void PosedModel::pose_objective() {
  checked(cordon_problem_set_objective(problem_.get(), objective, this));
  checked(cordon_problem_set_gradient(problem_.get(), model_.has_gradient ? gradient : nullptr, this));
}

void PosedModel::pose_nonlinear_rows(int64_t entries) {
  const Pattern& pattern = model_.jacobian_pattern;
  checked(cordon_problem_set_constraints(problem_.get(), model_.nonlinear_row_count,
                                         scaled_limits(model_.row_lower).data(),
                                         scaled_limits(model_.row_upper).data(), rows, this));
  checked(cordon_problem_set_constraint_jacobian(problem_.get(), CORDON_COORDINATE, entries,
                                                 pattern.rows.data(), pattern.cols.data(),
                                                 model_.has_jacobian ? jacobian : nullptr, this));
}

void PosedModel::pose_linear_rows(int64_t first_entry) {
  const int64_t first_row = model_.nonlinear_row_count;
  const Pattern& pattern = model_.jacobian_pattern;
  std::vector<int64_t> entry_rows;
  Reals coefficients;
  for (int64_t k = first_entry; k < pattern.size(); ++k) {
    entry_rows.push_back(pattern.rows[k] - first_row);
    coefficients.push_back(model_.linear_coefficients[k] * row_factor(pattern.rows[k]));
  }
  checked(cordon_problem_set_linear_constraints(
      problem_.get(), model_.row_count() - first_row, &scaled_limits(model_.row_lower)[first_row],
      &scaled_limits(model_.row_upper)[first_row], CORDON_COORDINATE, std::ssize(entry_rows),
      entry_rows.data(), pattern.cols.data() + first_entry, coefficients.data()));
}

void PosedModel::pose_hessian() {
  const auto set = [&, &pattern = model_.hessian_pattern](auto setter, auto callback) {
    checked(setter(problem_.get(), CORDON_COORDINATE, pattern.size(), pattern.rows.data(),
                   pattern.cols.data(), callback, this));
  };
  model_.nonlinear_row_count > 0 ? set(cordon_problem_set_lagrangian_hessian, hessian)
                                 : set(cordon_problem_set_hessian, objective_hessian);
}

void PosedModel::pose_scales() {
  Reals sizes = model_.factors.variables;
  for (double& size : sizes) size = 1 / size;
  checked(cordon_problem_set_scales(problem_.get(), sizes.data()));
}

void PosedModel::pose_warm_start() {
  const auto set = [&](const char* name, std::span<const double> values) {
    if (!values.empty())
      checked(cordon_problem_set_multipliers(problem_.get(), name, std::ssize(values), values.data()));
  };
  Multipliers scaled = model_.warm_start;
  for (double& z : scaled.bounds) z *= model_.factors.objective;
  for (int64_t i = 0; i < std::ssize(scaled.rows); ++i)
    scaled.rows[i] *= model_.factors.objective / row_factor(i);
  set("bound_multipliers", scaled.bounds);
  if (scaled.rows.empty()) return;
  set("constraint_multipliers", std::span(scaled.rows).first(model_.nonlinear_row_count));
  set("linear_multipliers", std::span(scaled.rows).subspan(model_.nonlinear_row_count));
}

double PosedModel::objective_of(const cordon_result* result) const {
  return real_finding(result, "objective") * model_.sense / model_.factors.objective;
}

ModelPoint PosedModel::point_of(const cordon_result* result) const {
  const int64_t nonlinear = model_.nonlinear_row_count;
  const int64_t linear = model_.row_count() - nonlinear;
  ModelPoint point{.objective = objective_of(result)};
  auto& [y, z] = point.multipliers;
  append_finding(result, "x", model_.variable_count(), point.x);
  append_finding(result, "bound_multipliers", model_.variable_count(), z);
  append_finding(result, "constraints", nonlinear, point.rows);
  append_finding(result, "linear_constraints", linear, point.rows);
  append_finding(result, "constraint_multipliers", nonlinear, y);
  append_finding(result, "linear_multipliers", linear, y);

  const auto is_finite = [](double value) { return std::isfinite(value); };
  point.has_multipliers = std::ranges::all_of(y, is_finite) && std::ranges::all_of(z, is_finite);
  const auto unscale = [&](double& multiplier, double factor) {
    multiplier =
        point.has_multipliers && multiplier != 0 ? multiplier * factor / model_.factors.objective : 0;
  };
  for (double& multiplier : z) unscale(multiplier, 1);
  for (int64_t i = 0; i < model_.row_count(); ++i) {
    point.rows[i] /= row_factor(i);
    unscale(y[i], row_factor(i));
  }
  return point;
}

ModelAnswer PosedModel::solve(const cordon_options* options) {
  Reals x = model_.start;
  cordon_result* result = nullptr;
  int status = cordon_solve(problem_.get(), options, x.data(), &result);
  if (status == CORDON_ERROR_START && (x = start_inside_bounds(model_)) != model_.start)
    status = cordon_solve(problem_.get(), options, x.data(), &result);
  checked(status);
  std::shared_ptr<cordon_result> owner(result, cordon_result_destroy);
  return {point_of(result), status, std::move(owner)};
}

std::string PosedModel::check_derivatives(double tolerance) const {
  cordon_result* report = nullptr;
  checked(cordon_check_derivatives(problem_.get(), start_inside_bounds(model_).data(), tolerance, &report));
  const std::shared_ptr<cordon_result> owner(report, cordon_result_destroy);
  return text_finding(report, "report");
}

}  // namespace cordon::nlp
