// The signatures of a problem's callbacks. Every output arrives filled with zeros.
#pragma once

#include "callback.hpp"

namespace cordon {
inline namespace v1 {

// Points to evaluate, in any order and on any threads.
class Batch {
 public:
  Index size() const { return count_; }
  View x(Index k) const { return detail::span_of(x_ + k * n_, n_); }

  // Where the values of point k go. Those that are not wanted are empty.
  Span objective(Index k) const { return part(objectives_, objectives_ != nullptr ? 1 : 0, k); }
  Span residuals(Index k) const { return part(residuals_, residual_count_, k); }
  Span constraints(Index k) const { return part(constraints_, constraint_count_, k); }

  void mark_undefined(Index k) const { codes_[k] = CORDON_UNDEFINED; }
  // Drops point k, and ends the solve once the others have been taken in.
  void mark_stop(Index k) const { codes_[k] = CORDON_STOP; }

  Batch(Index n, Index count, const double* x, double* objectives, Index residual_count, double* residuals,
        Index constraint_count, double* constraints, int* codes)
      : n_(n),
        count_(count),
        residual_count_(residual_count),
        constraint_count_(constraint_count),
        x_(x),
        objectives_(objectives),
        residuals_(residuals),
        constraints_(constraints),
        codes_(codes) {}

 private:
  static Span part(double* values, Index size, Index k) { return detail::span_of(values + k * size, size); }

  Index n_, count_, residual_count_, constraint_count_;
  const double* x_;
  double *objectives_, *residuals_, *constraints_;
  int* codes_;
};

// The functions that a stepped solve may ask for; cordon.h has the findings of each request.
enum class Request {
  objective = CORDON_REQUEST_OBJECTIVE,
  gradient = CORDON_REQUEST_GRADIENT,
  objective_and_gradient = CORDON_REQUEST_OBJECTIVE_AND_GRADIENT,
  hessian = CORDON_REQUEST_HESSIAN,
  hessian_product = CORDON_REQUEST_HESSIAN_PRODUCT,
  preconditioner = CORDON_REQUEST_PRECONDITIONER,
  residuals = CORDON_REQUEST_RESIDUALS,
  residual_jacobian = CORDON_REQUEST_RESIDUAL_JACOBIAN,
  residual_jacobian_product = CORDON_REQUEST_RESIDUAL_JACOBIAN_PRODUCT,
  residual_hessian = CORDON_REQUEST_RESIDUAL_HESSIAN,
  constraints = CORDON_REQUEST_CONSTRAINTS,
  constraint_jacobian = CORDON_REQUEST_CONSTRAINT_JACOBIAN,
  constraint_jacobian_product = CORDON_REQUEST_CONSTRAINT_JACOBIAN_PRODUCT,
  lagrangian_hessian = CORDON_REQUEST_LAGRANGIAN_HESSIAN,
  lagrangian_hessian_product = CORDON_REQUEST_LAGRANGIAN_HESSIAN_PRODUCT,
  batch = CORDON_REQUEST_BATCH,
};

using ScalarFunction = Callback<double(View x)>;
using ArrayFunction = Callback<void(View x, Span values)>;
using ValueGradientFunction = Callback<double(View x, Span gradient)>;
using ProductFunction = Callback<void(View x, View v, Span product)>;
// J v, or J'v if transposed
using JacobianProductFunction = Callback<void(View x, bool transposed, View v, Span product)>;
// sum of weights[i] * Hessian of r_i
using CurvatureFunction = Callback<void(View x, View weights, Span values)>;
// objective_weight * Hessian of f + sum of multipliers[i] * Hessian of c_i
using LagrangianFunction = Callback<void(View x, double objective_weight, View multipliers, Span values)>;
// the same matrix, times v
using LagrangianProductFunction =
    Callback<void(View x, double objective_weight, View multipliers, View v, Span product)>;
// the z that minimizes step * p(z) + |z - x|^2 / 2
using ProximalFunction = Callback<void(View x, double step, Span z)>;
using BatchFunction = Callback<void(const Batch& points)>;

// The C callback of each.
namespace detail {

inline int relay_scalar(Index n, const double* x, double* value, void* user) {
  return Crossing::out_of_library([&] { *value = ScalarFunction::call(user, span_of(x, n)); });
}

inline int relay_array(Index n, const double* x, Index count, double* values, void* user) {
  return relay<ArrayFunction>(user, span_of(x, n), span_of(values, count));
}

inline int relay_value_gradient(Index n, const double* x, double* value, double* gradient, void* user) {
  return Crossing::out_of_library(
      [&] { *value = ValueGradientFunction::call(user, span_of(x, n), span_of(gradient, n)); });
}

inline int relay_product(Index n, const double* x, const double* v, double* product, void* user) {
  return relay<ProductFunction>(user, span_of(x, n), span_of(v, n), span_of(product, n));
}

inline int relay_jacobian_product(Index n, const double* x, Index m, int transposed, const double* v,
                                  double* product, void* user) {
  const bool flips = transposed != 0;
  return relay<JacobianProductFunction>(user, span_of(x, n), flips, span_of(v, flips ? m : n),
                                        span_of(product, flips ? n : m));
}

inline int relay_curvature(Index n, const double* x, Index m, const double* weights, Index count,
                           double* values, void* user) {
  return relay<CurvatureFunction>(user, span_of(x, n), span_of(weights, m), span_of(values, count));
}

inline int relay_lagrangian(Index n, const double* x, double objective_weight, Index m,
                            const double* multipliers, Index count, double* values, void* user) {
  return relay<LagrangianFunction>(user, span_of(x, n), objective_weight, span_of(multipliers, m),
                                   span_of(values, count));
}

inline int relay_lagrangian_product(Index n, const double* x, double objective_weight, Index m,
                                    const double* multipliers, const double* v, double* product, void* user) {
  return relay<LagrangianProductFunction>(user, span_of(x, n), objective_weight, span_of(multipliers, m),
                                          span_of(v, n), span_of(product, n));
}

inline int relay_batch(Index n, Index count, const double* x, double* objectives, Index residual_count,
                       double* residuals, Index constraint_count, double* constraints, int* codes,
                       void* user) {
  return relay<BatchFunction>(
      user, Batch(n, count, x, objectives, residual_count, residuals, constraint_count, constraints, codes));
}

}  // namespace detail
}  // namespace v1
}  // namespace cordon
