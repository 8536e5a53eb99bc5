#pragma once

#include <cordon/cordon.hpp>

namespace cordon::bench {

// Brings the state y near a target by a bounded source u, where -Laplacian(y) + y^3 = u on the unit square
// and y = 0 on its edge. The variables are y and then u, on a grid of so many inner points on each side. Only
// products are given.
inline Problem heat_control(Index side) {
  constexpr double kPrice = 1e-3;
  constexpr double kLargestSource = 20;
  const Index m = side * side;
  const double h = 1.0 / static_cast<double>(side + 1);
  const auto target = [=](Index k) {
    const auto [i, j] = std::div(k, side);
    return 2 * std::sin(3 * h * static_cast<double>(i + 1)) * std::sin(5 * h * static_cast<double>(j + 1));
  };
  const auto diffusion = [=](View y, Index k) {
    const auto [i, j] = std::div(k, side);
    return (4 * y[k] - (i > 0 ? y[k - side] : 0) - (i + 1 < side ? y[k + side] : 0) - (j > 0 ? y[k - 1] : 0) -
            (j + 1 < side ? y[k + 1] : 0)) /
           (h * h);
  };
  Vector upper(m, kInfinity);
  Vector lower(m, -kInfinity);
  upper.resize(2 * m, kLargestSource);
  lower.resize(2 * m, -kLargestSource);

  Problem problem(2 * m);
  problem.set_bounds(lower, upper)
      .set_objective_and_gradient([=](View x, Span gradient) {
        double cost = 0;
        for (Index k = 0; k < m; ++k) {
          gradient[k] = x[k] - target(k);
          gradient[m + k] = kPrice * x[m + k];
          cost += (gradient[k] * gradient[k] + gradient[m + k] * x[m + k]) / 2;
        }
        return cost;
      })
      .set_constraints(m, Vector(m), Vector(m),
                       [=](View x, Span c) {
                         for (Index k = 0; k < m; ++k) c[k] = diffusion(x, k) + x[k] * x[k] * x[k] - x[m + k];
                       })
      .set_constraint_jacobian_product([=](View x, bool transposed, View v, Span out) {
        for (Index k = 0; k < m; ++k) {
          out[k] = diffusion(v, k) + 3 * x[k] * x[k] * v[k];
          out[transposed ? m + k : k] -= v[transposed ? k : m + k];
        }
      })
      .set_lagrangian_hessian_product([=](View x, double weight, View y, View v, Span out) {
        for (Index k = 0; k < m; ++k) {
          out[k] = (weight + 6 * y[k] * x[k]) * v[k];
          out[m + k] = weight * kPrice * v[m + k];
        }
      });
  return problem;
}

}  // namespace cordon::bench
