#include "subproblem/cdt/two_ball_step.hpp"

namespace cordon {
namespace {

// The relative accuracy of the residual on the second ball, and the rounding in it as a share of its terms.
constexpr double kResidualAccuracy = 1e-11;
constexpr double kResidualRounding = 1e3 * kEpsilon;
// With less room than this share of its terms, the multiplier would be so large that B is lost in rounding.
constexpr double kLeastRoom = 1e-11;
constexpr double kMultiplierGrowth = 10;
constexpr int kMostTrials = 120;
constexpr double kClosedBracket = 1e-12;
// Steps closer than this share of the radius differ by the noise of an ill-conditioned model, not by a jump.
constexpr double kLeastJump = 1e-6;
constexpr double kProximalMargin = 1e-4;
constexpr double kSettledStep = 1e-10;

}  // namespace

TwoBallResult TwoBallStep::solve(const QuadraticModel& model, LinearEquations& equations, double radius,
                                 double residual_limit, Span step) {
  model_ = model;
  equations_ = &equations;
  radius_ = radius;
  residual_limit_ = residual_limit;

  equations.minimize_residual(radius, step);
  const double room = residual_limit - equations.residual_norm(step);
  const double least_room = kLeastRoom * norm(equations.constants());
  if (room < -least_room) return {TwoBallStatus::infeasible};
  if (room <= least_room) return solve_without_room(step);

  hessian_ = &stored_.dense(*model.hessian);
  assign_gram(gram_, equations.matrix());
  for (Vector* v : {&pull_, &lagrangian_gradient_, &outside_.step, &inside_.step, &between_.step}) {
    set_size(*v, step.size());
  }
  multiply_transposed(equations.matrix(), equations.constants(), pull_);
  proximal_weight_ = 0;
  assign(proximal_gradient_, model.gradient);
  if (!search_multiplier()) {
    return inside_.excess > accuracy_of_excess() ? solve_without_room(step) : search_locally(step);
  }
  copy(inside_.step, step);
  return {TwoBallStatus::global, inside_.radius_multiplier, inside_.residual_multiplier};
}

// Only the null space of A is left to move in: (13.5.8).
TwoBallResult TwoBallStep::solve_without_room(Span step) {
  return {TwoBallStatus::global, equations_->add_tangential_step(model_, radius_, step), kInfinity};
}

void TwoBallStep::try_multiplier(double multiplier, Trial& trial) {
  DenseMatrix& sum = lagrangian_hessian_.dense();
  sum.resize(gram_.rows(), gram_.cols());
  for (Index j = 0; j < sum.cols(); ++j) {
    combine(sum.column(j).subspan(j), 1, hessian_->column(j).subspan(j), multiplier,
            gram_.column(j).subspan(j));
    sum(j, j) += proximal_weight_;
  }
  combine(lagrangian_gradient_, 1, proximal_gradient_, multiplier, pull_);
  exact_.pose(
      {.hessian = &lagrangian_hessian_, .gradient = lagrangian_gradient_, .checkpoint = model_.checkpoint});
  trial.residual_multiplier = multiplier;
  trial.radius_multiplier = exact_.solve(Region::ball(radius_), trial.step).multiplier;
  trial.excess = std::max(-1 / kEpsilon, 1 - residual_limit_ / equations_->residual_norm(trial.step));
}

double TwoBallStep::accuracy_of_excess() const {
  return kResidualAccuracy + kResidualRounding * norm(equations_->constants()) / residual_limit_;
}

// The first multiplier balances the two parts of the Lagrangian over the trust region.
bool TwoBallStep::bracket_multiplier() {
  const double pressure = norm(proximal_gradient_) / radius_;
  double multiplier = (pressure > 0 ? pressure : 1) / square(equations_->inverse().singular_values().front());
  for (int trial = 0; trial < kMostTrials; ++trial, multiplier *= kMultiplierGrowth) {
    std::swap(outside_, inside_);
    try_multiplier(multiplier, inside_);
    if (inside_.excess <= accuracy_of_excess()) return true;
  }
  return false;
}

// False position, with the Illinois rule against a stuck end. True if inside_ is the solution; otherwise the
// residual jumps past its limit between outside_ and inside_.
bool TwoBallStep::search_multiplier() {
  const double accuracy = accuracy_of_excess();
  try_multiplier(0, inside_);
  if (inside_.excess <= accuracy) return true;
  if (!bracket_multiplier()) return false;
  double outside_weight = outside_.excess;
  double inside_weight = -inside_.excess;
  const Trial* last_replaced = nullptr;
  for (int trial = 0; trial < kMostTrials && inside_.excess < -accuracy; ++trial) {
    const double width = inside_.residual_multiplier - outside_.residual_multiplier;
    if (width <= kClosedBracket * inside_.residual_multiplier) break;
    // Every third trial bisects, since at a jump interpolation gains nothing.
    const double share = trial % 3 == 2 ? 0.5 : outside_weight / (outside_weight + inside_weight);
    try_multiplier(outside_.residual_multiplier + share * width, between_);
    const bool is_outside = between_.excess > accuracy;
    Trial& replaced = is_outside ? outside_ : inside_;
    (is_outside ? outside_weight : inside_weight) = std::abs(between_.excess);
    if (&replaced == last_replaced) (is_outside ? inside_weight : outside_weight) /= 2;
    std::swap(replaced, between_);
    last_replaced = &replaced;
  }
  combine(between_.step, 1, inside_.step, -1, outside_.step);
  return inside_.excess >= -accuracy || norm(between_.step) <= kLeastJump * radius_;
}

// At a jump the Lagrangian has two minimizers, one on either side of the second ball. Each starts a search.
TwoBallResult TwoBallStep::search_locally(Span step) {
  other_start_ = outside_.step;
  copy(inside_.step, step);
  eigen_.decompose(*hessian_);
  const double size = max_norm(eigen_.values()) + norm(model_.gradient) / radius_;
  const double concavity = std::max(0.0, -eigen_.values().front());
  proximal_weight_ = concavity + kProximalMargin * (size > 0 ? size : 1);
  TwoBallResult result = descend_from(step);
  const TwoBallResult other = descend_from(other_start_);
  if (model_.decrease(step, lagrangian_gradient_) < model_.decrease(other_start_, lagrangian_gradient_)) {
    copy(other_start_, step);
    result = other;
  }
  // A singular convex model jumps too, between steps of equal value.
  if (concavity <= kResidualRounding * size) result.status = TwoBallStatus::global;
  return result;
}

// The proximal point method: a multiple of |d - point|^2 makes the subproblem convex, and so free of jumps,
// and vanishes with its gradient as the points settle.
TwoBallResult TwoBallStep::descend_from(Span point) {
  for (int descent = 0; descent < most_descents_; ++descent) {
    combine(proximal_gradient_, 1, model_.gradient, -proximal_weight_, point);
    search_multiplier();
    add_scaled(point, -1, inside_.step);
    const bool settled = norm(point) <= kSettledStep * radius_;
    copy(inside_.step, point);
    if (settled) break;
  }
  return {TwoBallStatus::local, inside_.radius_multiplier, inside_.residual_multiplier};
}

}  // namespace cordon
