// Subproblems: minimize g's + s'Bs / 2 in one ball, in two, or with a power of |s| added.
#pragma once

#include <array>

#include "handle.hpp"

namespace cordon {
inline namespace v1 {

// Each member is the cordon_subproblem call of the same name.
class Subproblem : public detail::Handle<cordon_subproblem, cordon_subproblem_destroy> {
 public:
  using Operator = Callback<void(View v, Span product)>;
  struct [[nodiscard]] Solution {
    Vector step;
    double multiplier;
    double value;
  };

  explicit Subproblem(Index n, const std::string& step = "auto")
      : Handle(cordon_subproblem_create, step.c_str(), n), n_(n) {}

  Subproblem& set_hessian(Reals values) { return set_hessian(Pattern::dense_rows(), values); }
  Subproblem& set_hessian(const Pattern& pattern, Reals values) {
    const auto [layout, count, rows, cols] = pattern.arguments(n_, n_);
    detail::check(cordon_subproblem_set_hessian(
        handle(), layout, count, rows, cols, detail::sized("values", values, pattern.value_count(n_, n_))));
    return *this;
  }
  Subproblem& set_hessian_product(const Operator& product) {
    attach(cordon_subproblem_set_hessian_product, product, relay_operator);
    return *this;
  }
  Subproblem& set_preconditioner(const Operator& product) {
    attach(cordon_subproblem_set_preconditioner, product, relay_operator);
    return *this;
  }
  Subproblem& set_gradient(Reals gradient) {
    detail::check(cordon_subproblem_set_gradient(handle(), detail::sized("gradient", gradient, n_)));
    return *this;
  }

  Solution solve(double radius) { return solve_by(cordon_subproblem_solve, radius); }
  Solution solve_regularized(double weight, double power = 3) {
    return solve_by(cordon_subproblem_solve_regularized, weight, power);
  }

 private:
  static int relay_operator(Index n, const double* v, double* product, void* user) {
    return detail::relay<Operator>(user, detail::span_of(v, n), detail::span_of(product, n));
  }

  template <class Solve, class... Region>
  Solution solve_by(Solve* solver, Region... region) {
    Solution found{detail::zeros(n_), 0, 0};
    detail::Crossing::into_library(
        [&] { return solver(handle(), region..., found.step.data(), &found.multiplier, &found.value); });
    return found;
  }

  Index n_;
};

struct [[nodiscard]] TwoBallSolution {
  Status status;
  Vector step;
  std::array<double, 2> multipliers;
  bool is_global;
};

// Subject to |s| <= radius and |c + A s| <= limit. B and A are dense, by rows.
inline TwoBallSolution solve_two_ball(Reals b, Reals g, Reals a, Reals c, double radius, double limit,
                                      const std::string& method = "exact") {
  const Index n = std::ssize(g), m = std::ssize(c);
  TwoBallSolution found{Status::converged, detail::zeros(n), {}, false};
  int is_global = 0;
  found.status = detail::check(cordon_solve_two_ball(
      method.c_str(), n, m, CORDON_DENSE_ROWS, detail::sized("b", b, detail::area(n, n)), g.data(),
      detail::sized("a", a, detail::area(m, n)), c.data(), radius, limit, found.step.data(),
      found.multipliers.data(), &is_global));
  found.is_global = is_global != 0;
  return found;
}

}  // namespace v1
}  // namespace cordon
