#include "subproblem/proximal_step.hpp"

namespace cordon {

void ProximalStep::NewtonMatrix::apply(View v, Span out) const {
  set_size(moved_, v.size());
  set_size(product_, v.size());
  owner_.differentiate(v, moved_);
  owner_.model_.hessian->apply(moved_, product_);
  add_scaled(moved_, -1, v);
  add_scaled(product_, -1 / owner_.t_, moved_);
  owner_.differentiate(product_, out);
}

void ProximalStep::pose(const QuadraticModel& model, View subgradient) {
  model_ = model;
  first_subgradient_ = subgradient;
  first_value_ = term_ != nullptr ? term_->value(model.position) : 0;
  for (Vector* vector :
       {&best_.u, &best_.z, &best_.subgradient, &best_.slope, &trial_.u, &trial_.z, &trial_.subgradient,
        &trial_.slope, &move_, &residual_, &newton_gradient_, &newton_step_})
    vector->resize(model.gradient.size());
  // A shorter step of u would be lost in its rounding, and the subgradient with it.
  constexpr double kLeastShare = 1e-8;
  const double usual = usual_t();
  least_t_ = kLeastShare * usual;
  if (next_t_ == 0) next_t_ = usual;
}

// From u to z, and leaves z - x in move_.
bool ProximalStep::map(Candidate& candidate) {
  if (term_ == nullptr) {
    copy(candidate.u, candidate.z);
  } else if (!term_->prox(candidate.u, weight_ * t_, candidate.z)) {
    return false;
  }
  bounds_.project(candidate.z);
  combine(move_, 1, candidate.z, -1, model_.position);
  candidate.length = norm(move_);
  return std::isfinite(candidate.length);
}

// By convexity the rise of p lies between the slopes at the two ends, which keep their digits when values
// lose theirs.
void ProximalStep::evaluate(Candidate& candidate) {
  model_.hessian->apply(move_, candidate.slope);
  candidate.decrease = -dot(model_.gradient, move_) - dot(candidate.slope, move_) / 2;
  add_scaled(candidate.slope, 1, model_.gradient);
  if (term_ == nullptr) return;
  term_->subgradient(candidate.u, weight_ * t_, candidate.z, candidate.subgradient);
  scale(candidate.subgradient, weight_);
  double rise = weight_ * (term_->value(candidate.z) - first_value_);
  if (!first_subgradient_.empty()) rise = std::max(rise, dot(first_subgradient_, move_));
  candidate.decrease -= std::fmin(rise, dot(candidate.subgradient, move_));  // even if a value has failed
}

void ProximalStep::differentiate(View v, Span out) const {
  term_ != nullptr ? term_->differentiate(best_.u, weight_ * t_, best_.z, v, out) : copy(v, out);
  for (Index j = 0; j < std::ssize(out) && bounds_.has_limits(); ++j) {
    if (best_.z[j] <= bounds_.lower(j) || best_.z[j] >= bounds_.upper(j)) out[j] = 0;
  }
}

double ProximalStep::residual() {
  combine(residual_, 1, best_.slope, 1, best_.subgradient);
  for (Index j = 0; j < std::ssize(residual_) && bounds_.has_limits(); ++j) {
    if (bounds_.blocks(j, best_.z[j], residual_[j])) residual_[j] = 0;
  }
  return norm(residual_);
}

// Such a step descends if t is below 2 over the curvature along it. False if it leaves the region.
bool ProximalStep::step_along_gradient(double radius, bool is_first) {
  constexpr int kMostTrials = 40;
  constexpr double kMostGrowth = 10;
  t_ = std::max(next_t_, least_t_);
  for (int trial = 0; trial < kMostTrials && t_ >= least_t_; ++trial) {
    combine(trial_.u, 1, best_.z, -t_, best_.slope);
    const bool is_defined = map(trial_);
    if (!is_defined || trial_.length > radius) {
      if (!is_first) return false;
      t_ *= is_defined ? std::min(0.25, radius / trial_.length / 2) : 0.25;
      continue;
    }
    evaluate(trial_);
    combine(move_, 1, trial_.z, -1, best_.z);
    combine(residual_, 1, trial_.slope, -1, best_.slope);
    const double curvature = dot(move_, residual_);
    const double best_t = curvature > 0 ? dot(move_, move_) / curvature : kInfinity;
    if (t_ <= 1.5 * best_t && !std::isnan(trial_.decrease)) {
      if (max_norm(move_) > 0) next_t_ = std::min({best_t, kMostGrowth * t_, kHuge});
      std::swap(best_, trial_);
      return true;
    }
    t_ = std::min(t_ / 2, best_t);
  }
  return false;
}

// The map shortens every move of u, so z stays in the region. False if the step was cut short by it.
bool ProximalStep::step_by_newton(double radius, double forcing, bool& is_whole) {
  constexpr int kMostTrials = 8;
  is_whole = false;
  if (!(radius > best_.length)) return false;
  differentiate(residual_, newton_gradient_);
  if (max_norm(newton_gradient_) == 0) return true;
  conjugate_gradients_.pose({.hessian = &newton_matrix_,
                             .gradient = newton_gradient_,
                             .forcing = forcing,
                             .checkpoint = model_.checkpoint});
  const Step promise = conjugate_gradients_.solve(Region::ball(radius - best_.length), newton_step_);
  for (int trial = 0; trial < kMostTrials; ++trial) {
    combine(trial_.u, 1, best_.u, std::pow(0.25, trial), newton_step_);
    if (!map(trial_)) continue;
    evaluate(trial_);
    if (!(trial_.decrease > best_.decrease)) continue;
    is_whole = trial_.decrease - best_.decrease >= 0.99 * promise.decrease;
    std::swap(best_, trial_);
    return !(is_whole && promise.on_boundary);
  }
  return true;
}

// One over a typical curvature, or what moves x by its size if that is less.
double ProximalStep::usual_t() {
  fill_scrambled(move_);
  const double t = dot(move_, move_) / std::abs(model_.hessian->curvature_along(move_, residual_));
  const double usual = std::min(t, std::max(1.0, norm(model_.position)) / norm(model_.gradient));
  return usual > 0 && usual < kHuge ? usual : 1;
}

// While the zeros still change, an accurate Newton step would be wasted.
Step ProximalStep::solve(double radius) {
  constexpr int kMostRounds = 25;
  constexpr double kRoughForcing = 0.1;
  copy(model_.position, best_.z);
  copy(model_.gradient, best_.slope);
  if (!step_along_gradient(radius / 2, true)) return {.length = kInfinity};
  const double goal = model_.forcing * residual();
  bool is_inside = true;
  bool is_whole = false;
  for (int round = 0; round < kMostRounds && is_inside; ++round) {
    const double error = residual();
    if (error <= goal) break;
    is_inside = step_by_newton(radius, std::max(goal / error / 2, is_whole ? 0 : kRoughForcing), is_whole) &&
                (residual() <= goal || step_along_gradient(radius, false));
  }
  return {best_.length, best_.decrease, 0, !is_inside};
}

}  // namespace cordon
