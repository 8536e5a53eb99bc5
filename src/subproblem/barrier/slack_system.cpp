#include "subproblem/barrier/slack_system.hpp"

#include <numeric>

namespace cordon {
namespace {

// Stands in for the zero curvature of a row without limits.
constexpr double kLeastSlackCurvature = 1e-40;

List<bool> fixed_variables(const Barrier& barrier, Index variables) {
  List<bool> fixed(variables);
  for (Index j = 0; j < variables; ++j) fixed[j] = barrier.is_fixed(j);
  return fixed;
}

}  // namespace

SlackSystem::SlackSystem(const CompositeHessian& hessian, const Matrix& jacobian, const Barrier& barrier,
                         Checkpoint checkpoint, KktFactorMaker make_factor)
    : hessian_(hessian),
      jacobian_(jacobian),
      barrier_(barrier),
      checkpoint_(std::move(checkpoint)),
      variables_(hessian.size()),
      system_(hessian, jacobian, fixed_variables(barrier, variables_), std::move(make_factor)),
      diagonal_(barrier.size()),
      work_(barrier.size()) {
  inequalities_.reserve(jacobian.rows());
  for (Index i = 0; i < jacobian.rows(); ++i) {
    if (!barrier.is_fixed(variables_ + i)) inequalities_.push_back({i, 0});
  }
}

// By Gershgorin's theorem, a variable needs a shift only in proportion to the sum of its row of H. A uniform
// one would also hold back the variables that enter linearly, or in large units, as a trajectory's states do.
void SlackSystem::weigh_by_curvature(Span weights) const {
  constexpr double kLeastWeight = 1e-4;  // 1e-6 to 1e-2 take the same iterations
  fill(weights, 0);
  if (hessian_.matrix != nullptr && hessian_.terms.empty()) {
    hessian_.matrix->for_each([&, values = hessian_.matrix->values()](Index i, Index j, Index slot) {
      if (barrier_.is_fixed(i) || barrier_.is_fixed(j)) return;
      weights[i] += std::abs(values[slot]);
      if (i != j) weights[j] += std::abs(values[slot]);
    });
  }
  const auto curved = static_cast<double>(std::ssize(weights) - std::ranges::count(weights, 0.0));
  const double sum = std::accumulate(weights.begin(), weights.end(), 0.0);
  for (double& weight : weights) weight = sum > 0 ? std::clamp(weight * curved / sum, kLeastWeight, 1.0) : 1;
}

KktInertia SlackSystem::factor(const Terms& terms) {
  if (checkpoint_) checkpoint_();
  for (Index j = 0; j < barrier_.size(); ++j) diagonal_[j] = terms.curvature[j] + terms.shift;
  if (terms.convexification > 0) {
    terms.has_hessian ? weigh_by_curvature(work_) : fill(work_, 1);
    add_scaled(diagonal_, terms.convexification, work_);
  }
  dual_regularization_ = terms.dual_regularization;
  const Span of_rows = Span(diagonal_).subspan(variables_);
  for (auto& [i, compliance] : inequalities_) compliance = 1 / std::max(of_rows[i], kLeastSlackCurvature);
  fill(of_rows, dual_regularization_);
  for (const auto& [i, compliance] : inequalities_) of_rows[i] += compliance;
  return system_.factor(diagonal_, terms.has_hessian);
}

double SlackSystem::solve(View gradient, View residual, PrimalDualStep& step, double accuracy) {
  if (checkpoint_) checkpoint_();
  const auto residual_at = [&](Index i) { return residual.empty() ? 0 : residual[i]; };
  const View slack_gradient = gradient.subspan(variables_);
  step.primal.resize(barrier_.size());
  step.rows.resize(jacobian_.rows());
  const Span dx = Span(step.primal).first(variables_);
  const Span ds = Span(step.primal).subspan(variables_);

  assign_scaled(dx, -1, gradient);
  residual.empty() ? fill(ds, 0) : assign_scaled(ds, -1, residual);
  for (const auto& [i, compliance] : inequalities_) ds[i] -= compliance * slack_gradient[i];
  const double error = system_.solve(step.primal, accuracy);
  copy(ds, step.rows);

  // Either of two equations gives a slack's step. Each magnifies the error where the other does not.
  fill(ds, 0);
  const Span change = Span(work_).first(ds.size());
  if (!inequalities_.empty()) jacobian_.apply(dx, change);
  for (const auto& [i, compliance] : inequalities_) {
    const double by_row = change[i] + residual_at(i) - dual_regularization_ * step.rows[i];
    const double by_multiplier = compliance * (step.rows[i] - slack_gradient[i]);
    ds[i] = compliance > 1 ? by_row : by_multiplier;
  }
  return error;
}

void SlackSystem::apply(View dw, Span out) const {
  if (out.empty()) return;
  jacobian_.apply(dw.first(variables_), out);
  add_scaled(out, -1, dw.subspan(variables_));
}

void SlackSystem::add_transposed(View y, Span out) {
  if (!y.empty()) {
    jacobian_.apply_transposed(y, Span(work_).first(variables_));
    add_scaled(out.first(variables_), 1, work_);
    add_scaled(out.subspan(variables_), -1, y);
  }
  barrier_.clear_fixed(out);
}

}  // namespace cordon
