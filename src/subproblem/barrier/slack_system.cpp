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
      dual_regularization_(jacobian.rows()),
      slack_compliance_(jacobian.rows()),
      work_(barrier.size()) {}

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
  for (Index i = 0; i < jacobian_.rows(); ++i) {
    const Index slack = variables_ + i;
    const double curvature = std::max(diagonal_[slack], kLeastSlackCurvature);
    slack_compliance_[i] = barrier_.is_fixed(slack) ? 0 : 1 / curvature;
    dual_regularization_[i] = terms.dual_regularization;
    diagonal_[slack] = slack_compliance_[i] + dual_regularization_[i];
  }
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
  for (Index i = 0; i < jacobian_.rows(); ++i)
    ds[i] = -residual_at(i) - slack_compliance_[i] * slack_gradient[i];
  const double error = system_.solve(step.primal, accuracy);
  copy(ds, step.rows);

  // Either of two equations gives a slack's step. Each magnifies the error where the other does not.
  if (!ds.empty()) jacobian_.apply(dx, ds);
  for (Index i = 0; i < jacobian_.rows(); ++i) {
    ds[i] = slack_compliance_[i] > 1 ? ds[i] + residual_at(i) - dual_regularization_[i] * step.rows[i]
                                     : slack_compliance_[i] * (step.rows[i] - slack_gradient[i]);
  }
  return error;
}

void SlackSystem::apply(View dw, Span out) const {
  if (out.empty()) return;
  jacobian_.apply(dw.first(variables_), out);
  add_scaled(out, -1, dw.subspan(variables_));
}

void SlackSystem::apply_transposed(View y, Span out) const {
  if (!y.empty()) jacobian_.apply_transposed(y, out.first(variables_));
  assign_scaled(out.subspan(variables_), -1, y);
}

void SlackSystem::add_unless_fixed(View term, Span out) const {
  for (Index j = 0; j < barrier_.size(); ++j) out[j] = barrier_.is_fixed(j) ? 0 : out[j] + term[j];
}

void SlackSystem::add_transposed(View y, Span out) {
  apply_transposed(y, work_);
  add_unless_fixed(work_, out);
}

}  // namespace cordon
