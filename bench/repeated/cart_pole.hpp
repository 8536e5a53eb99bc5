// An inverted pendulum on a cart with a limited track and acceleration, over four seconds by Euler's rule.
#pragma once

#include <array>
#include <cmath>
#include <cordon/cordon.hpp>

namespace cordon::bench {

// A stage holds the position, the velocity, the angle from upright, its rate and the acceleration. Bounds fix
// the first state.
class CartPole {
 public:
  static constexpr Index kStates = 4;
  static constexpr Index kStage = 5;
  using State = std::array<double, kStates>;

  explicit CartPole(Index stages)
      : n(kStage * stages + kStates),
        m(kStates * stages),
        tick(4.0 / static_cast<double>(stages)),
        lower(n, -1e20),
        upper(n, 1e20) {
    constexpr std::array<Index, 13> kRows{0, 0, 0, 1, 1, 1, 2, 2, 2, 3, 3, 3, 3};
    constexpr std::array<Index, 13> kCols{0, 1, 5, 1, 4, 6, 2, 3, 7, 2, 3, 4, 8};
    for (Index j = 0; j < n; ++j) hessian_rows.push_back(j), hessian_cols.push_back(j);
    for (Index k = 0; k < stages; ++k) {
      for (const Index i : kRows) jacobian_rows.push_back(kStates * k + i);
      for (const Index j : kCols) jacobian_cols.push_back(kStage * k + j);
      hessian_rows.push_back(kStage * k + 4), hessian_cols.push_back(kStage * k + 2);
      lower[kStage * k + 4] = -(upper[kStage * k + 4] = 0.9);
      lower[kStage * (k + 1)] = -(upper[kStage * (k + 1)] = 3);
    }
  }

  void start_at(const State& state) {
    std::ranges::copy(state, lower.begin());
    std::ranges::copy(state, upper.begin());
  }
  State after(const double* s) const {
    return {s[0] + tick * s[1], s[1] + tick * s[4], s[2] + tick * s[3],
            s[3] + tick * (gravity * std::sin(s[2]) - s[4] * std::cos(s[2]))};
  }

  double cost(const double* x) const {
    double sum = 0;
    for (Index j = 0; j < n; ++j) sum += weight(j) * x[j] * x[j] / 2;
    return sum;
  }
  void gradient(const double* x, double* g) const {
    for (Index j = 0; j < n; ++j) g[j] = weight(j) * x[j];
  }
  void rows(const double* x, double* c) const {
    for (const double* s = x; s + kStage < x + n; s += kStage) {
      const State next = after(s);
      for (Index i = 0; i < kStates; ++i) *c++ = next.at(i) - s[kStage + i];
    }
  }
  void jacobian(const double* x, double* values) const {
    for (const double* s = x; s + kStage < x + n; s += kStage) {
      const double sine = std::sin(s[2]);
      const double cosine = std::cos(s[2]);
      values = std::ranges::copy(
                   std::array<double, 13>{1, tick, -1, 1, tick, -1, 1, tick, -1,
                                          tick * (gravity * cosine + s[4] * sine), 1, -tick * cosine, -1},
                   values)
                   .out;
    }
  }
  void hessian(const double* x, double cost_weight, const double* y, double* values) const {
    for (Index j = 0; j < n; ++j) values[j] = cost_weight * weight(j);
    for (Index k = 0; k < m / kStates; ++k) {
      const double* s = x + kStage * k;
      const double factor = tick * y[kStates * k + 3];
      values[kStage * k + 2] += factor * (s[4] * std::cos(s[2]) - gravity * std::sin(s[2]));
      values[n + k] = factor * std::sin(s[2]);
    }
  }

  Problem pose() {
    const Vector zeros(m);
    Problem problem(n);
    problem.set_objective([this](View x) { return cost(x.data()); })
        .set_gradient([this](View x, Span g) { gradient(x.data(), g.data()); })
        .set_bounds(lower, upper)
        .set_constraints(m, zeros, zeros, [this](View x, Span c) { rows(x.data(), c.data()); })
        .set_constraint_jacobian(Pattern::coordinate(jacobian_rows, jacobian_cols),
                                 [this](View x, Span j) { jacobian(x.data(), j.data()); })
        .set_lagrangian_hessian(
            Pattern::coordinate(hessian_rows, hessian_cols),
            [this](View x, double w, View y, Span h) { hessian(x.data(), w, y.data(), h.data()); })
        .set_parameters({&gravity, 1});
    return problem;
  }

  Index n;
  Index m;
  double tick;
  double gravity = 1;
  Vector lower;
  Vector upper;
  std::vector<Index> jacobian_rows, jacobian_cols, hessian_rows, hessian_cols;

 private:
  // The last state weighs as much as a few more seconds.
  double weight(Index j) const {
    constexpr std::array kWeights{1.0, 0.5, 10.0, 1.0, 0.5};
    return kWeights.at(j % kStage) * (j < n - kStates ? tick : 5);
  }
};

}  // namespace cordon::bench
