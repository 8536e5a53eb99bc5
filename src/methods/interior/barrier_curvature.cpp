#include "methods/interior/barrier_curvature.hpp"

#include "curvature/dense_secant.hpp"

namespace cordon {
namespace {

constexpr Index kLargestDenseSecant = 200;
// Beside a Gauss-Newton matrix, an approximation starts small, so that it does not damp the first steps.
constexpr double kFirstScaleBesideResiduals = 1e-4;

InteriorCurvature chosen_curvature(const Problem& problem, InteriorCurvature asked) {
  if (asked != InteriorCurvature::automatic) return asked;
  const bool is_small = problem.n <= kLargestDenseSecant;
  if (problem.has_hessian() || (is_small && problem.has_hessian_products())) return InteriorCurvature::exact;
  return is_small ? InteriorCurvature::bfgs : InteriorCurvature::limited_bfgs;
}

}  // namespace

BarrierCurvature::BarrierCurvature(Context& context, const InteriorSettings& settings)
    : context_(context), hessian_(context.problem.n), loss_(context.problem.residuals.size) {
  const Problem& problem = context.problem;
  const InteriorCurvature kind = chosen_curvature(problem, settings.curvature);
  if (kind == InteriorCurvature::exact) {
    const bool is_curved = problem.residuals.hessian.layout && problem.residuals.hessian.values;
    exact_.emplace(context.evaluator, context.first, context.storage,
                   is_curved ? ResidualCurvature::included : ResidualCurvature::omitted);
    hessian_.matrix = &exact_->matrix();
    name_ = "exact Hessian";
  } else {
    use_secant(kind, settings.memory);
  }
  if (problem.residuals.size > 0) {
    hessian_.terms.push_back({&context.iterate.derivatives.residual_jacobian, loss_.curvatures});
  }
}

void BarrierCurvature::use_secant(InteriorCurvature kind, Index memory) {
  const Index n = context_.problem.n;
  const bool is_bfgs = kind == InteriorCurvature::bfgs || kind == InteriorCurvature::limited_bfgs;
  SecantFormula formula = is_bfgs ? bfgs_formula() : sr1_formula();
  for (Vector* vector : {&step_, &change_, &work_}) vector->resize(n);
  if (kind == InteriorCurvature::bfgs || kind == InteriorCurvature::sr1) {
    auto dense = std::make_unique<DenseSecant>(n, std::move(formula));
    hessian_.matrix = &dense->matrix();
    secant_ = std::move(dense);
    name_ = is_bfgs ? "BFGS" : "SR1";
  } else {
    auto limited = std::make_unique<LimitedMemory>(n, memory, std::move(formula));
    compact_ = &limited->matrix();
    secant_ = std::move(limited);
    name_ = is_bfgs ? "limited-memory BFGS" : "limited-memory SR1";
    eigen_.reserve(compact_->most_columns());
    compact_rows_ = Matrix(DenseMatrix(compact_->most_columns(), n));
    compact_weights_.resize(compact_->most_columns());
    hessian_.terms.push_back({&compact_rows_, compact_weights_});
  }
  forget();
}

void BarrierCurvature::forget() {
  if (secant_) secant_->restart(context_.problem.residuals.size > 0 ? kFirstScaleBesideResiduals : 1);
}

void BarrierCurvature::diagonalize_compact_matrix() {
  hessian_.shift = compact_->scale;
  fill(compact_weights_, 0);
  if (compact_->columns() == 0 || !eigen_.decompose(compact_->middle)) return;
  for (Index k = 0; k < compact_->columns(); ++k) {
    compact_weights_[k] = eigen_.values()[k];
    fill(work_, 0);
    compact_->add_combination(eigen_.vectors().column(k), work_);
    for (Index j = 0; j < std::ssize(work_); ++j) compact_rows_.dense()(k, j) = work_[j];
  }
}

void BarrierCurvature::evaluate(double objective_weight, View multipliers) {
  loss_.evaluate(context_.problem.loss(), context_.iterate.point.residuals, objective_weight);
  if (exact_) exact_->evaluate(context_.iterate, {objective_weight, loss_.slopes, multipliers});
  if (compact_ != nullptr) diagonalize_compact_matrix();
}

// With the residuals' weights held still, the change of the gradient holds just what Gauss-Newton leaves out.
void BarrierCurvature::learn(const Iterate& previous, double objective_weight, View multipliers) {
  if (!secant_) return;
  const Iterate& current = context_.iterate;
  loss_.evaluate(context_.problem.loss(), context_.iterate.point.residuals, objective_weight);
  const Weights weights{objective_weight, loss_.slopes, multipliers};
  context_.first.weighted_gradient(current.point.x, current.derivatives, weights, change_);
  context_.first.weighted_gradient(previous.point.x, previous.derivatives, weights, work_);
  combine(step_, 1, current.point.x, -1, previous.point.x);
  for (Index j = 0; j < context_.problem.n; ++j)
    change_[j] = context_.problem.bounds.is_fixed(j) ? 0 : change_[j] - work_[j];
  if (max_norm(step_) > 0) secant_->learn({step_, change_});
}

}  // namespace cordon
