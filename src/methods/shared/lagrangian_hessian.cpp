#include "methods/shared/lagrangian_hessian.hpp"

namespace cordon {

LagrangianHessian::LagrangianHessian(Context& context, const Sources& sources)
    : context_(context),
      sources_(sources),
      parts_(context.problem.n),
      loss_(context.problem.loss().is_smooth() ? context.problem.residuals.size : 0) {
  using enum Secants;
  const Index n = context.problem.n;
  const Secants kind = sources.secants;
  const auto formula = [kind] {
    return kind == sr1 || kind == limited_sr1 ? sr1_formula() : kind == psb ? psb_formula() : bfgs_formula();
  };
  if (sources.exact) exact_.emplace(context.evaluator, context.first, context.storage, *sources.exact);
  if (kind == partitioned) {
    partitioned_ = context.learnt.resume_or_make<PartitionedSecant>(n, context.problem.constraints.size);
    learnt_ = &(partitioned_sum_ = SymmetricMatrix(DenseMatrix(n, n)));
  } else if (kind >= limited_bfgs) {
    auto limited = context.learnt.resume_or_make<LimitedMemory>(n, sources.memory, formula());
    compact_ = &limited->matrix();
    secant_ = std::move(limited);
    eigen_.reserve(compact_->most_columns());
    compact_rows_ = Matrix(DenseMatrix(compact_->most_columns(), n));
    compact_weights_.resize(compact_->most_columns());
    parts_.terms.push_back({&compact_rows_, compact_weights_});
  } else if (kind >= damped_bfgs) {
    auto dense = context.learnt.resume_or_make<DenseSecant>(n, formula());
    learnt_ = &dense->matrix();
    secant_ = std::move(dense);
  }
  for (Vector* v : {&step_, &change_, &work_}) v->resize(kind == none ? 0 : n);
  parts_.matrix = exact_ ? exact_part() : learnt_;
  if (!loss_.slopes.empty())
    parts_.terms.push_back({&context.iterate.derivatives.residual_jacobian, loss_.curvatures});
  if (!context.learnt.was_resumed()) forget();
}

String LagrangianHessian::description() const {
  constexpr auto kNames = std::to_array<std::string_view>(
      {"no", "scalar secant", "partitioned sr1", "damped bfgs", "bfgs", "sr1", "psb", "lbfgs", "lsr1"});
  if (is_exact()) return "exact curvature";
  return text(exact_ ? "given and " : "", kNames.at(static_cast<std::size_t>(sources_.secants)),
              " curvature");
}

void LagrangianHessian::forget() {
  if (secant_) secant_->restart(sources_.first_scale);
}

Weights LagrangianHessian::with_loss(const Point& point, Weights weights) {
  if (loss_.slopes.empty()) return weights;
  loss_.evaluate(context_.problem.loss(), point.residuals, weights.objective);
  return {weights.objective, loss_.slopes, weights.constraints};
}

void LagrangianHessian::diagonalize_compact_matrix() {
  parts_.shift = compact_->scale;
  fill(compact_weights_, 0);
  if (compact_->columns() == 0 || !eigen_.decompose(compact_->middle)) return;
  for (Index k = 0; k < compact_->columns(); ++k) {
    compact_weights_[k] = eigen_.values()[k];
    fill(work_, 0);
    compact_->add_combination(eigen_.vectors().column(k), work_);
    for (Index j = 0; j < std::ssize(work_); ++j) compact_rows_.dense()(k, j) = work_[j];
  }
}

void LagrangianHessian::evaluate(Weights weights) {
  weights = with_loss(context_.iterate.point, weights);
  if (exact_) exact_->evaluate(context_.iterate, weights);
  if (compact_ != nullptr) diagonalize_compact_matrix();
  if (!partitioned_) return;
  fill(partitioned_sum_.values(), 0);
  partitioned_->add_to(partitioned_sum_.dense(), weights.objective, weights.constraints);
}

const SymmetricMatrix& LagrangianHessian::matrix() {
  CORDON_EXPECTS((exact_part() == nullptr) != (learnt_ == nullptr));
  if (max_norm(loss_.curvatures) == 0) return *parts_.matrix;
  context_.iterate.derivatives.residual_jacobian.copy_to(weighted_jacobian_);
  for (Index j = 0; j < weighted_jacobian_.cols(); ++j) {
    for (Index i = 0; i < weighted_jacobian_.rows(); ++i)
      weighted_jacobian_(i, j) *= std::sqrt(loss_.curvatures[i]);
  }
  assign_gram(whole_.dense(), weighted_jacobian_);
  parts_.matrix->for_each(
      [&](Index i, Index j, Index slot) { whole_.dense()(i, j) += parts_.matrix->values()[slot]; });
  return whole_;
}

// With the residuals' weights held still, the change of the gradient holds just what Gauss-Newton leaves out.
void LagrangianHessian::learn(const Iterate& from, const Iterate& to, Weights weights) {
  if (sources_.secants == Secants::none) return;
  if (partitioned_) return partitioned_->learn(from, to);
  weights = with_loss(to.point, weights);
  if (exact_) weights = {0, weights.residuals, {}};
  context_.first.weighted_gradient(to.point.x, to.derivatives, weights, change_);
  context_.first.weighted_gradient(from.point.x, from.derivatives, weights, work_);
  combine(step_, 1, to.point.x, -1, from.point.x);
  for (Index j = 0; j < context_.problem.n; ++j)
    change_[j] = context_.problem.bounds.is_fixed(j) ? 0 : change_[j] - work_[j];
  if (max_norm(step_) == 0) return;
  if (sources_.secants == Secants::damped_bfgs) {
    // The Lagrangian need not be convex even at a solution (Powell 1978).
    constexpr double kLeastCurvatureShare = 0.2;
    learnt_->apply(step_, work_);
    damp(step_, work_, change_, kLeastCurvatureShare);
  }
  if (secant_) return secant_->learn({step_, change_});
  parts_.shift = std::max(0.0, dot(step_, change_) / dot(step_, step_));  // Barzilai and Borwein (1988)
}

}  // namespace cordon
