#include "methods/shared/lagrangian_products.hpp"

namespace cordon {

LagrangianProducts::LagrangianProducts(Context& context)
    : context_(context),
      loss_(context.problem.residuals.size),
      residual_values_(context.problem.residuals.size),
      product_(context.problem.n) {
  const Problem& problem = context.problem;
  if (!problem.objective.is_given() && problem.constraints.size == 0) return;
  if (problem.has_hessian() && !problem.has_hessian_products()) {
    matrix_.emplace(context.evaluator, context.first, context.storage);
  } else {
    products_.emplace(context.evaluator, context.first);
  }
}

void LagrangianProducts::evaluate(View multipliers) {
  const Weights weights{1, {}, multipliers};
  loss_.evaluate(context_.problem.loss(), context_.iterate.point.residuals, 1);
  if (matrix_) matrix_->evaluate(context_.iterate, weights);
  if (products_) products_->move_to(context_.iterate, weights);
}

void LagrangianProducts::apply(View v, Span out) const {
  const Iterate& at = context_.iterate;
  fill(out, 0);
  if (matrix_) matrix_->matrix().apply(v, out);
  if (products_) products_->apply(v, out);
  if (residual_values_.empty() ||
      !context_.first.residual_product(at.point.x, at.derivatives, Transpose::no, v, residual_values_))
    return;
  multiply_each(residual_values_, loss_.curvatures);
  if (context_.first.residual_product(at.point.x, at.derivatives, Transpose::yes, residual_values_, product_))
    add_scaled(out, 1, product_);
}

}  // namespace cordon
