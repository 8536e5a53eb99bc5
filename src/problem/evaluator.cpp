#include "problem/evaluator.hpp"

#include <utility>

namespace cordon {
namespace {

[[noreturn]] void refuse_code(const char* name, int code) {
  if (code == CORDON_STOP) throw Interruption{Status::stopped};
  fail(Fault::callback, "the ", name, " callback returned ", code,
       ", which is none of CORDON_OK, CORDON_UNDEFINED and CORDON_STOP");
}

// For the exception that is being handled.
[[noreturn]] void refuse_exception(const char* name) {
  rethrow_if_foreign();
  try {
    throw;
  } catch (const std::exception& error) {
    fail(Fault::callback, "the ", name, " callback threw an exception: ", error.what());
  } catch (...) {
    fail(Fault::callback, "the ", name, " callback threw an exception");
  }
}

template <class Call>
CORDON_INLINE bool interpret(const char* name, const Call& callback) {
  int code = CORDON_OK;
  try {
    code = callback();
  } catch (...) {
    refuse_exception(name);
  }
  if (code != CORDON_OK && code != CORDON_UNDEFINED) refuse_code(name, code);
  return code == CORDON_OK;
}

bool is_at(const Point& point, View x) { return std::ranges::equal(point.x, x); }

}  // namespace

bool run_callback(const char* name, const std::function<int()>& callback) {
  return interpret(name, callback);
}

Evaluator::Evaluator(const Problem& problem, Budget budget, double feasibility_tolerance)
    : problem_(problem),
      budget_(budget),
      row_tolerances_(problem.rows(), feasibility_tolerance),
      row_limits_(problem.constraint_limits.followed_by(problem.constraints.size, problem.linear_limits,
                                                        problem.linear.size())),
      last_gradient_(problem.objective.value_and_gradient ? problem.n : 0) {}

void Evaluator::offer_warm_start(WarmStart&& start) {
  CORDON_EXPECTS(scaling_.is_identity());
  for (const auto kind : kMultiplierArrays) {
    if ((problem_.warm_start.*kind).empty()) problem_.warm_start.*kind = std::move(start.*kind);
  }
}

void Evaluator::forget_points() {
  best_ = last_ = {};
  is_best_last_ = has_last_gradient_ = false;
  problem_.known_points = {};
}

void Evaluator::check_clock() const {
  if (stopwatch_.has_reached(budget_.seconds)) throw Interruption{Status::time_limit};
}

// Callbacks receive zeros, so that they may add to them or skip them.
template <class Call>
CORDON_INLINE bool Evaluator::call(const char* name, Span out, Call callback) {
  fill(out, 0);
  return interpret(name, callback) && all_finite(out);
}

// The start is evaluated whatever the time, so that every result has a cost.
void Evaluator::count_point() {
  if (counts_.evaluations > 0) check_time();
  if (evaluations_left() <= 0) throw Interruption{Status::evaluation_limit};
  ++counts_.evaluations;
}

bool Evaluator::is_feasible(const Point& point) const {
  for (Index i = 0; i < problem_.rows() && point.violation > 0; ++i) {
    if (std::abs(row_limits_.excess(i, point.constraints[i])) > row_tolerances_[i]) return false;
  }
  return true;
}

bool Evaluator::is_better(const Point& a, const Point& b) const {
  if (!a.has_value() || !b.has_value()) return a.has_value();
  const auto is_cheaper = [&] {
    return a.cost < b.cost &&
           (!problem_.named_loss || problem_.named_loss->prefers(a.residuals, b.residuals));
  };
  if (a.violation == b.violation) return is_cheaper();
  const bool is_a_feasible = is_feasible(a);
  if (is_a_feasible != is_feasible(b)) return is_a_feasible;
  return is_a_feasible ? is_cheaper() : a.violation < b.violation;
}

void Evaluator::offer_as_best(const Point& point) {
  if (!is_better(point, best_)) return;
  if (std::exchange(is_best_last_, false)) swap(last_, best_);
  assign(best_, point);
}

bool Evaluator::look_up(Point& point) const {
  const Point* known = problem_.known_points.find(point.x);
  if (known == nullptr) return false;
  point = *known;
  point.constraints.resize(problem_.rows());
  if (has_finite_values(point) && measure_constraints(point)) compute_cost(point);
  return true;
}

void Evaluator::adopt_known_points() {
  if (std::exchange(has_adopted_known_points_, true)) return;
  Point point;
  for (const Point& known : problem_.known_points.all()) {
    point.x = known.x;
    problem_.project(point.x);
    if (point.x == known.x && look_up(point)) offer_as_best(point);
  }
}

bool Evaluator::is_linearly_feasible(View x) {
  constexpr double kRoundingInRows = 1e3 * kEpsilon;
  for (Index j = 0; j < problem_.n; ++j) {
    if (problem_.bounds.excess(j, x[j]) != 0) return false;
  }
  linear_values_.assign(problem_.linear.size(), 0);
  multiply_linear_rows(x, linear_values_);
  const double rounding = kRoundingInRows * max_norm(problem_.linear.values) * max_norm(x);
  for (Index i = 0; i < problem_.linear.size(); ++i) {
    const double allowed = std::max(row_tolerances_[problem_.constraints.size + i], rounding);
    if (!(std::abs(problem_.linear_limits.excess(i, linear_values_[i])) <= allowed)) return false;
  }
  return true;
}

// True if the point is known already, or may not be evaluated.
bool Evaluator::settle_without_callback(Point& point) {
  problem_.project(point.x);
  if (is_at(best_, point.x)) return assign(point, best_), true;
  if (is_at(last_, point.x)) return assign(point, last_), true;
  point.cost = kNaN;
  if (!all_finite(in_user_units(point.x, user_x_)) ||
      (keeps_linear_constraints_ && !is_linearly_feasible(point.x)))
    return true;
  if (problem_.known_points.empty()) return false;
  if (!look_up(point)) {
    adopt_known_points();
    return false;
  }
  offer_as_best(point);
  return true;
}

bool Evaluator::evaluate(Point& point, Parts parts) {
  if (settle_without_callback(point)) return point.has_value();
  count_point();
  const VectorFunction& r = problem_.residuals;
  const VectorFunction& c = problem_.constraints;
  set_size(point.residuals, r.size);
  set_size(point.constraints, problem_.rows());
  fill(point.constraints, 0);
  const Span nonlinear = Span(point.constraints).first(c.size);
  const View x = in_user_units(point.x, user_x_);
  point.objective = 0;

  const bool is_defined =
      (!parts.objective || !problem_.objective.is_given() || evaluate_objective(x, point.objective)) &&
      (!parts.residuals || r.size == 0 ||
       call("residual", point.residuals, [&] { return r.values(x, point.residuals); })) &&
      (!parts.constraints || c.size == 0 ||
       call("constraint", nonlinear, [&] { return c.values(x, nonlinear); }));
  return record(point, parts, is_defined);
}

// Completes a point from what the callbacks gave, and remembers it if it is whole.
bool Evaluator::record(Point& point, Parts parts, bool is_defined) {
  if (is_defined) scale_values(point);
  is_defined = is_defined && measure_constraints(point);
  const bool is_whole = (parts.objective || !problem_.objective.is_given()) &&
                        (parts.residuals || problem_.residuals.size == 0) &&
                        (parts.constraints || problem_.constraints.size == 0);
  if (!is_whole) return is_defined;

  if (is_defined) compute_cost(point);
  is_best_last_ = is_better(point, best_);
  assign(is_best_last_ ? best_ : last_, point);
  has_last_gradient_ = has_last_gradient_ && is_defined;
  return point.has_value();
}

void Evaluator::compute_cost(Point& point) const {
  point.cost = point.objective + (problem_.residuals.size > 0 ? problem_.loss().value(point.residuals) : 0);
  if (problem_.term) point.cost += problem_.term_weight * problem_.term->value(point.x);
  if (std::isinf(point.cost)) point.cost = kNaN;
}

bool Evaluator::evaluate_objective(View x, double& value) {
  const Objective& f = problem_.objective;
  const Span out(&value, 1);
  has_last_gradient_ = false;
  if (f.value) return call("objective", out, [&] { return f.value(x, out); });
  ++counts_.gradients;
  fill(last_gradient_, 0);
  is_best_last_ = false;
  last_.x.clear();
  has_last_gradient_ = call("objective", out, [&] { return f.value_and_gradient(x, value, last_gradient_); });
  return has_last_gradient_;
}

// Adds A x to `out`.
void Evaluator::multiply_linear_rows(View x, Span out) const {
  const LinearRows& a = problem_.linear;
  if (a.layout) a.layout->for_each([&](Index i, Index j, Index k) { out[i] += a.values[k] * x[j]; });
}

// The point has its nonlinear constraints, followed by zeros.
bool Evaluator::measure_constraints(Point& point) const {
  point.violation = 0;
  if (point.constraints.empty()) return true;
  multiply_linear_rows(point.x, Span(point.constraints).subspan(problem_.constraints.size));
  measure_violation(point);
  return all_finite(point.constraints);
}

void Evaluator::measure_violation(Point& point) const {
  point.violation = 0;
  for (Index i = 0; i < std::ssize(point.constraints); ++i)
    point.violation = std::max(point.violation, std::abs(row_limits_.excess(i, point.constraints[i])));
}

// An infinite slope against a bound, like that of sqrt(x) at 0, only holds the variable there.
bool Evaluator::cap_blocked_slopes(View x, Span gradient) const {
  for (Index j = 0; j < problem_.n; ++j) {
    if (std::isfinite(gradient[j])) continue;
    if (!problem_.bounds.blocks(j, x[j], gradient[j])) return false;
    gradient[j] = std::isnan(gradient[j]) ? 0 : std::copysign(kHuge, gradient[j]);
  }
  return true;
}

bool Evaluator::gradient(View x, Span out) {
  const Objective& f = problem_.objective;
  check_time();
  if (has_last_gradient_ && is_at(last(), x)) {
    copy(last_gradient_, out);
  } else {
    if (!f.gradient && !(f.value && is_at(last(), x))) count_point();
    ++counts_.gradients;
    fill(out, 0);
    double value = 0;
    const View at = in_user_units(x, user_x_);
    const auto callback = [&] {
      return f.gradient ? f.gradient(at, out) : f.value_and_gradient(at, value, out);
    };
    if (!interpret("gradient", callback)) return false;
  }
  scale_slopes(out, scaling_.cost);
  return all_finite(out) || cap_blocked_slopes(x, out);
}

bool Evaluator::jacobian(const VectorFunction& function, View x, Span values) {
  check_time();
  ++counts_.jacobians;
  if (!call("Jacobian", values, [&] { return function.jacobian(in_user_units(x, user_x_), values); }))
    return false;
  const View factors = factors_of(function);
  if (factors.empty() && scaling_.variables.empty()) return true;
  function.jacobian_layout->for_each([&](Index i, Index j, Index k) {
    values[k] *= (factors.empty() ? 1 : factors[i]) * scaling_.variable(j);
  });
  return all_finite(values);
}

bool Evaluator::hessian(const HessianTerm& term, View x, double objective_weight, View weights, Span values) {
  check_time();
  ++counts_.hessians;
  const auto callback = [&] {
    return term.values(in_user_units(x, user_x_), objective_weight, user_weights(term, weights), values);
  };
  if (!call("Hessian", values, callback)) return false;
  if (scaling_.cost != 1) scale(values, 1 / scaling_.cost);
  if (const View units = scaling_.variables; !units.empty())
    term.layout->for_each([&](Index i, Index j, Index k) { values[k] *= units[i] * units[j]; });
  return scaling_.is_identity() || all_finite(values);
}

bool Evaluator::hessian_product(const HessianTerm& term, View x, double objective_weight, View weights,
                                View v, Span out) {
  check_time();
  ++counts_.products;
  const bool is_defined = call("Hessian product", out, [&] {
    return term.product(in_user_units(x, user_x_), objective_weight, user_weights(term, weights),
                        in_user_units(v, user_direction_), out);
  });
  scale_slopes(out, scaling_.cost);
  return is_defined;
}

bool Evaluator::jacobian_product(const VectorFunction& function, View x, Transpose op, View v, Span out) {
  check_time();
  ++counts_.products;
  const bool is_forward = op == Transpose::no;
  if (is_forward) {
    v = in_user_units(v, user_direction_);
  } else if (!factors_of(function).empty()) {
    assign(user_weights_, v);
    multiply_each(user_weights_, factors_of(function));
    v = user_weights_;
  }
  const bool is_defined = call("Jacobian product", out, [&] {
    return function.jacobian_product(in_user_units(x, user_x_), op, v, out);
  });
  multiply_each(out, is_forward ? factors_of(function) : scaling_.variables);
  return is_defined;
}

bool Evaluator::precondition(View x, View v, Span out) {
  if (!scaling_.variables.empty()) {
    assign(user_direction_, v);
    divide_each(user_direction_, scaling_.variables);
    v = user_direction_;
  }
  const bool is_defined =
      call("preconditioner", out, [&] { return problem_.preconditioner(in_user_units(x, user_x_), v, out); });
  divide_each(out, scaling_.variables);
  if (scaling_.cost != 1) scale(out, scaling_.cost);
  return is_defined;
}

}  // namespace cordon
