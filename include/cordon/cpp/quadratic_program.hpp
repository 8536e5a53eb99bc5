// Quadratic programs: minimize g'x + x'Hx / 2 subject to bounds and lower <= A x <= upper.
#pragma once

#include "handle.hpp"

namespace cordon {
inline namespace v1 {

// Each setter is the cordon_qp call of the same name. A matrix without a pattern is dense, by rows.
class QuadraticProgram : public detail::Handle<cordon_qp, cordon_qp_destroy> {
 public:
  struct [[nodiscard]] Solution {
    Status status;
    Vector x;
    double value;
    Vector bound_multipliers;
    Vector linear_multipliers;
    Index iterations;
  };

  explicit QuadraticProgram(Index n, const std::string& method = "auto")
      : Handle(cordon_qp_create, method.c_str(), n), n_(n) {}

  QuadraticProgram& set_hessian(Reals values) { return set_hessian(Pattern::dense_rows(), values); }
  QuadraticProgram& set_hessian(const Pattern& pattern, Reals values) {
    const auto [layout, count, rows, cols] = pattern.arguments(n_, n_);
    return set(cordon_qp_set_hessian, layout, count, rows, cols,
               detail::sized("values", values, pattern.value_count(n_, n_)));
  }
  QuadraticProgram& set_gradient(Reals gradient) {
    return set(cordon_qp_set_gradient, detail::sized("gradient", gradient, n_));
  }
  QuadraticProgram& set_bounds(Reals lower, Reals upper) {
    return set(cordon_qp_set_bounds, detail::sized_or_null("lower", lower, n_),
               detail::sized_or_null("upper", upper, n_));
  }
  QuadraticProgram& set_linear_constraints(Index m, Reals lower, Reals upper, Reals values) {
    return set_linear_constraints(m, lower, upper, Pattern::dense_rows(), values);
  }
  QuadraticProgram& set_linear_constraints(Index m, Reals lower, Reals upper, const Pattern& pattern,
                                           Reals values) {
    const auto [layout, count, rows, cols] = pattern.arguments(m, n_);
    set(cordon_qp_set_linear_constraints, m, detail::sized_or_null("lower", lower, m),
        detail::sized_or_null("upper", upper, m), layout, count, rows, cols,
        detail::sized("values", values, pattern.value_count(m, n_)));
    m_ = m;
    return *this;
  }
  QuadraticProgram& set_linear_limits(Reals lower, Reals upper) {
    return set(cordon_qp_set_linear_limits, detail::sized_or_null("lower", lower, m_),
               detail::sized_or_null("upper", upper, m_));
  }
  QuadraticProgram& set_penalties(Reals penalties) {
    return set(cordon_qp_set_penalties, detail::sized_or_null("penalties", penalties, m_));
  }

  // The start need not be feasible, and {} is the origin.
  Solution solve(Reals start = {}) {
    Solution found{Status::converged, detail::zeros(n_), 0, detail::zeros(n_), detail::zeros(m_), 0};
    if (detail::sized_or_null("the start", start, n_) != nullptr) found.x.assign(start.begin(), start.end());
    found.status = detail::check(cordon_qp_solve(handle(), found.x.data(), &found.value));
    detail::check(
        cordon_qp_get_multipliers(handle(), found.bound_multipliers.data(), found.linear_multipliers.data()));
    detail::check(cordon_qp_get_iterations(handle(), &found.iterations));
    return found;
  }

 private:
  template <class Setter, class... Arguments>
  QuadraticProgram& set(Setter* setter, Arguments... arguments) {
    detail::check(setter(handle(), arguments...));
    return *this;
  }

  Index n_;
  Index m_ = 0;
};

}  // namespace v1
}  // namespace cordon
