#include "problem/scaling.hpp"

namespace cordon {
namespace {

double factor_at(View factors, Index i) { return factors.empty() ? 1 : factors[i]; }

void multiply_each(Span v, View factors) {
  for (std::size_t i = 0; i < factors.size(); ++i) v[i] *= factors[i];
}

View multiplied(View v, View factors, Vector& out) {
  out.assign(v.begin(), v.end());
  multiply_each(out, factors);
  return out;
}

void scale_entries(const Layout& layout, View row_factors, View col_factors, Span values) {
  layout.for_each(
      [&](Index i, Index j, Index k) { values[k] *= factor_at(row_factors, i) * factor_at(col_factors, j); });
}

}  // namespace

ScaledProblem::ScaledProblem(const Problem& original) : original_(original) {
  if (original.scales.empty() && original.residual_weights.empty()) return;
  scaled_ = std::make_unique<Problem>(original);
  Problem& scaled = *scaled_;
  for (double& scale : scaled.scales) scale = std::exp2(std::round(std::log2(scale)));
  if (!scaled.scales.empty()) scaled.bounds.divide(scaled.scales);
  if (!scaled.warm_start.bound_multipliers.empty()) multiply(scaled.warm_start.bound_multipliers);
  if (scaled.linear.layout) scale_entries(*scaled.linear.layout, {}, scaled.scales, scaled.linear.values);
  scaled.known_points.rescale(scaled.scales, scaled.residual_weights);
  if (scaled.batch) scale_batch();
  scale_objective();
  scale_function(scaled.residuals, original.residuals, original.residual_weights);
  scale_function(scaled.constraints, original.constraints, {});
}

void ScaledProblem::divide(Span v) const {
  const View scales = problem().scales;
  for (std::size_t j = 0; j < scales.size(); ++j) v[j] /= scales[j];
}

void ScaledProblem::multiply(Span v) const { multiply_each(v, problem().scales); }

View ScaledProblem::to_user(View u) { return multiplied(u, scaled_->scales, x_); }

View ScaledProblem::in_user_units(View v) { return multiplied(v, scaled_->scales, direction_); }

void ScaledProblem::scale_batch() {
  scaled_->batch = [this](Batch& batch) {
    for (Index k = 0; k < batch.x.cols(); ++k) multiply(batch.x.column(k));
    const int code = original_.batch(batch);
    for (Index k = 0; k < batch.x.cols() && batch.residuals.rows() > 0; ++k)
      multiply_each(batch.residuals.column(k), original_.residual_weights);
    return code;
  };
}

void ScaledProblem::scale_objective() {
  Objective& f = scaled_->objective;
  if (f.value) f.value = [this](View u, Span value) { return original_.objective.value(to_user(u), value); };
  if (f.gradient) {
    f.gradient = [this](View u, Span gradient) {
      const int code = original_.objective.gradient(to_user(u), gradient);
      multiply(gradient);
      return code;
    };
  }
  if (f.value_and_gradient) {
    f.value_and_gradient = [this](View u, double& value, Span gradient) {
      const int code = original_.objective.value_and_gradient(to_user(u), value, gradient);
      multiply(gradient);
      return code;
    };
  }
  if (scaled_->preconditioner) {
    scaled_->preconditioner = [this](View u, View v, Span product) {
      direction_.assign(v.begin(), v.end());
      divide(direction_);
      const int code = original_.preconditioner(to_user(u), direction_, product);
      divide(product);
      return code;
    };
  }
  scale_hessian(f.hessian, original_.objective.hessian, {});
}

void ScaledProblem::scale_function(VectorFunction& scaled, const VectorFunction& given, View weights) {
  scaled.values = [this, &given, weights](View u, Span values) {
    const int code = given.values(to_user(u), values);
    multiply_each(values, weights);
    return code;
  };
  if (given.jacobian) {
    scaled.jacobian = [this, &given, weights](View u, Span values) {
      const int code = given.jacobian(to_user(u), values);
      scale_entries(*given.jacobian_layout, weights, scaled_->scales, values);
      return code;
    };
  }
  if (given.jacobian_product) {
    scaled.jacobian_product = [this, &given, weights](View u, Transpose op, View v, Span product) {
      const bool forward = op == Transpose::no;
      const View input = forward ? in_user_units(v) : multiplied(v, weights, weighted_);
      const int code = given.jacobian_product(to_user(u), op, input, product);
      multiply_each(product, forward ? weights : View(scaled_->scales));
      return code;
    };
  }
  scale_hessian(scaled.hessian, given.hessian, weights);
}

void ScaledProblem::scale_hessian(HessianTerm& scaled, const HessianTerm& given, View row_weights) {
  if (given.values) {
    scaled.values = [this, &given, row_weights](View u, double objective_weight, View weights, Span values) {
      const int code =
          given.values(to_user(u), objective_weight, multiplied(weights, row_weights, weighted_), values);
      scale_entries(*given.layout, scaled_->scales, scaled_->scales, values);
      return code;
    };
  }
  if (given.product) {
    scaled.product = [this, &given, row_weights](View u, double objective_weight, View weights, View v,
                                                 Span product) {
      const int code = given.product(to_user(u), objective_weight,
                                     multiplied(weights, row_weights, weighted_), in_user_units(v), product);
      multiply(product);
      return code;
    };
  }
}

}  // namespace cordon
