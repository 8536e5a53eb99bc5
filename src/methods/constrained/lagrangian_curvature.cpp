#include "methods/constrained/lagrangian_curvature.hpp"

namespace cordon {

LagrangianCurvature::LagrangianCurvature(Context& context, LagrangianKind kind, ResidualCurvature residuals)
    : context_(context), kind_(kind), loss_terms_(context.problem.residuals.size) {
  const Problem& problem = context.problem;
  if (kind == LagrangianKind::exact)
    exact_.emplace(context.evaluator, context.first, context.storage, residuals);
  if (kind == LagrangianKind::partitioned) partitioned_.emplace(problem.n, problem.constraints.size);
}

bool LagrangianCurvature::refine_without_cost() {
  if (exact_) return false;
  exact_.emplace(context_.evaluator, context_.first, context_.storage);
  return true;
}

DenseSecant& LagrangianCurvature::whole_secant(double objective_weight) {
  std::optional<DenseSecant>& secant = objective_weight > 0 ? with_cost_ : without_cost_;
  return secant ? *secant : secant.emplace(context_.problem.n, bfgs_formula());
}

const SymmetricMatrix& LagrangianCurvature::hessian(double objective_weight, View multipliers) {
  const Problem& problem = context_.problem;
  const bool has_residuals = problem.residuals.size > 0 && objective_weight > 0;
  const bool uses_exact = is_exact() || (exact_ && objective_weight == 0);
  if (partitioned_ && !uses_exact) {
    sum_.dense().resize(problem.n, problem.n);
    fill(sum_.values(), 0);
    partitioned_->add_to(sum_.dense(), objective_weight, multipliers);
  } else {
    if (has_residuals) problem.loss().slopes(context_.iterate.point.residuals, loss_terms_);
    if (uses_exact)
      exact_->evaluate(context_.iterate,
                       {objective_weight, has_residuals ? loss_terms_ : View(), multipliers});
    const SymmetricMatrix& matrix = uses_exact ? exact_->matrix() : whole_secant(objective_weight).matrix();
    if (!has_residuals) return matrix;
    matrix.copy_to(sum_.dense());
  }
  if (has_residuals) add_gauss_newton(objective_weight);
  return sum_;
}

// Where a robust loss is concave its curvature is left out, which keeps the matrix semidefinite.
void LagrangianCurvature::add_gauss_newton(double weight) {
  context_.problem.loss().curvatures(context_.iterate.point.residuals, loss_terms_);
  for (double& term : loss_terms_) term = std::sqrt(std::max(0.0, term));
  context_.iterate.derivatives.residual_jacobian.copy_to(weighted_jacobian_);
  for (Index j = 0; j < weighted_jacobian_.cols(); ++j) {
    for (Index i = 0; i < weighted_jacobian_.rows(); ++i) weighted_jacobian_(i, j) *= loss_terms_[i];
  }
  assign_gram(gram_, weighted_jacobian_);
  for (Index j = 0; j < gram_.cols(); ++j) {
    add_scaled(sum_.dense().column(j).subspan(j), weight, gram_.column(j).subspan(j));
  }
}

void LagrangianCurvature::learn(const Iterate& from, const Iterate& to, double objective_weight,
                                View multipliers) {
  if (is_exact()) return;
  if (partitioned_) return partitioned_->learn(from, to);
  for (Vector* v : {&step_, &change_, &work_}) set_size(*v, from.point.x.size());
  const Weights weights{objective_weight, {}, multipliers};
  context_.first.weighted_gradient(to.point.x, to.derivatives, weights, change_);
  context_.first.weighted_gradient(from.point.x, from.derivatives, weights, work_);
  add_scaled(change_, -1, work_);
  combine(step_, 1, to.point.x, -1, from.point.x);
  // The Lagrangian need not be convex even at a solution, so the update is damped (Powell 1978).
  constexpr double kLeastCurvatureShare = 0.2;
  DenseSecant& secant = whole_secant(objective_weight);
  secant.matrix().apply(step_, work_);
  damp(step_, work_, change_, kLeastCurvatureShare);
  secant.learn({step_, change_});
}

}  // namespace cordon
