#include "curvature/dense_secant.hpp"

#include "problem/assembly.hpp"

namespace cordon {

DenseSecant::DenseSecant(Index n, SecantFormula formula) : formula_(std::move(formula)) {
  require_dense_memory(n, n, 2);
  matrix_ = SymmetricMatrix(DenseMatrix(n, n));
  matrix_.dense().set_identity();
  product_.resize(n);
  residual_.resize(n);
}

void DenseSecant::restart(double scale) {
  matrix_.dense().set_identity(scale);
  is_sized_ = false;
}

void DenseSecant::learn(Secant secant) {
  const auto [s, y] = secant;
  const double ss = dot(s, s);
  if (!(ss > 0) || !std::isfinite(dot(y, y))) return;
  // The first step measures the scale of the curvature (Shanno and Phua 1978).
  if (!is_sized_ && dot(s, y) > 0) {
    matrix_.dense().set_identity(dot(s, y) / ss);
    is_sized_ = true;
  }
  matrix_.apply(s, product_);
  if (formula_.keeps_definite) damp_if_concave(s, product_, y);
  combine(residual_, 1, y, -1, product_);
  formula_.apply(matrix_.dense(),
                 {s, y, product_, ss, dot(s, y), dot(y, y), dot(s, product_), norm(residual_)});
}

// Yuan (1994), (3.58).
void DenseSecant::learn_from_value(View step, double error) {
  add_outer_product(matrix_.dense(), 2 * error / square(dot(step, step)), step);
}

}  // namespace cordon
