#include "subproblem/scaled_subproblem.hpp"

namespace cordon {

void ScaledSubproblem::Transformed::set(const ScaledSubproblem& owner, const SymmetricOperator& original,
                                        bool inverts, View shifts) {
  owner_ = &owner;
  original_ = &original;
  shifts_ = shifts;
  input_.assign(original.size(), 0);
  output_.resize(original.size());
  factors_.clear();
  factors_.reserve(original.size());
  for (const Index j : owner.kept_) {
    const double scale = owner.scale_of(j);
    factors_.push_back(inverts && scale != 0 ? 1 / scale : scale);
  }
}

void ScaledSubproblem::Transformed::apply(View v, Span out) const {
  const Indices& kept = owner_->kept_;
  for (Index k = 0; k < size(); ++k) input_[kept[k]] = factors_[k] * v[k];
  original_->apply(input_, output_);
  for (Index k = 0; k < size(); ++k) out[k] = factors_[k] * output_[kept[k]];
  for (Index k = 0; k < size() && !shifts_.empty(); ++k) out[k] += shifts_[kept[k]] * v[k];
}

void ScaledSubproblem::transform_dense(const DenseMatrix& original) {
  if (!matrix_.is_dense()) matrix_ = {};
  DenseMatrix& dense = matrix_.dense();
  const Index size = std::ssize(kept_);
  dense.resize(original.rows(), original.rows());  // room for any later face
  dense.resize(size, size);
  for (Index b = 0; b < size; ++b) {
    const Index j = kept_[b];
    for (Index a = b; a < size; ++a) dense(a, b) = scale_of(kept_[a]) * original(kept_[a], j) * scale_of(j);
    dense(b, b) += shift_of(j);
  }
}

void ScaledSubproblem::transform_sparse(const SymmetricMatrix& original) {
  if (matrix_.sparse().shared_pattern() != original.sparse().shared_pattern()) matrix_ = original;
  const View given = original.values();
  const Span values = matrix_.values();
  original.for_each(
      [&](Index i, Index j, Index slot) { values[slot] = scale_of(i) * given[slot] * scale_of(j); });
  // A held variable gets a positive diagonal that does not widen the spectrum.
  double largest = 0;
  for (const Index j : kept_)
    largest = std::max(largest, std::abs(values[matrix_.diagonal_slot(j)] += shift_of(j)));
  for (const Index j : kept_) {
    if (scale_of(j) == 0) values[matrix_.diagonal_slot(j)] = largest > 0 ? largest : 1;
  }
}

void ScaledSubproblem::pose(const QuadraticModel& model) {
  is_plain_ = model.scales.empty() && model.shifts.empty();
  is_plain_ ? solver_->pose(model) : pose_transformed(model);
}

void ScaledSubproblem::pose_transformed(const QuadraticModel& model) {
  scales_ = model.scales;
  shifts_ = model.shifts;
  const Index n = std::ssize(model.gradient);
  const SymmetricMatrix* stored = model.hessian->entries();
  const bool is_sparse = stored != nullptr && !stored->is_dense();
  kept_.reserve(n);
  gradient_.reserve(n);
  step_.reserve(n);
  kept_.clear();
  gradient_.clear();
  moves_any_ = false;
  for (Index j = 0; j < n; ++j) {
    moves_any_ = moves_any_ || scale_of(j) != 0;
    if (!is_sparse && scale_of(j) == 0) continue;
    kept_.push_back(j);
    gradient_.push_back(scale_of(j) * model.gradient[j]);
  }
  if (!moves_any_) return;
  step_.resize(kept_.size());

  QuadraticModel transformed{
      .hessian = &matrix_, .gradient = gradient_, .forcing = model.forcing, .checkpoint = model.checkpoint};
  if (stored == nullptr) {
    hessian_.set(*this, *model.hessian, false, model.shifts);
    transformed.hessian = &hessian_;
  } else {
    is_sparse ? transform_sparse(*stored) : transform_dense(stored->dense());
  }
  if (model.preconditioner != nullptr) {
    preconditioner_.set(*this, *model.preconditioner, true, {});
    transformed.preconditioner = &preconditioner_;
  }
  solver_->pose(transformed);
}

Step ScaledSubproblem::solve(const Region& region, Span step) {
  if (is_plain_) return solver_->solve(region, step);
  fill(step, 0);
  if (!moves_any_) return {};
  const Step result = solver_->solve(region, step_);
  for (std::size_t k = 0; k < kept_.size(); ++k) step[kept_[k]] = scale_of(kept_[k]) * step_[k];
  return result;
}

}  // namespace cordon
