#include "subproblem/affine_scaling.hpp"

namespace cordon {
namespace {

// The share of the way to a bound that a step may go, less what rounding could add.
double interior_room(const Box& bounds, Index j, double x, double sign, double share) {
  return std::max(0.0, share * bounds.room(j, x, sign) - 2 * kEpsilon * std::abs(x));
}

}  // namespace

void AffineScaling::move_inside(const Box& bounds, Span x) {
  constexpr double kMargin = 1e-3;
  for (Index j = 0; j < std::ssize(x); ++j) {
    const double margin =
        kMargin * std::min(std::max(1.0, std::abs(x[j])), bounds.upper(j) - bounds.lower(j));
    if (x[j] <= bounds.lower(j)) x[j] += margin;
    if (x[j] >= bounds.upper(j)) x[j] -= margin;
  }
}

double AffineScaling::distance_downhill(Index j) const {
  return bounds_.room(j, model_.position[j], model_.gradient[j] >= 0 ? -1 : 1);
}

void AffineScaling::pose(const QuadraticModel& model) {
  model_ = model;
  for (Vector* v : {&scales_, &shifts_, &target_, &candidate_, &work_}) v->resize(model.gradient.size());
  if (rule_ == Rule::coleman_li) scale_by_coleman_li();
}

void AffineScaling::scale_by_coleman_li() {
  for (Index j = 0; j < std::ssize(scales_); ++j) {
    const double distance = distance_downhill(j);
    scales_[j] = std::isinf(distance) ? 1 : std::sqrt(distance);
    shifts_[j] = std::isinf(distance) ? 0 : std::abs(model_.gradient[j]);
  }
  solver_->pose(
      {model_.hessian, model_.gradient, model_.forcing, nullptr, scales_, shifts_, {}, model_.checkpoint});
}

void AffineScaling::scale_by_wang_yuan(double radius) {
  constexpr double kLeastSlopePerDistance = 1e-8;
  const auto is_near = [&](Index j) {
    const double distance = distance_downhill(j);
    return distance <= radius && std::abs(model_.gradient[j]) >= kLeastSlopePerDistance * distance;
  };
  double sum = 0;
  for (Index j = 0; j < std::ssize(scales_); ++j)
    sum += is_near(j) ? distance_downhill(j) * std::abs(model_.gradient[j]) : 0;
  const double t = std::sqrt(sum) / radius;
  for (Index j = 0; j < std::ssize(scales_); ++j) {
    const double distance = distance_downhill(j);
    scales_[j] = distance == 0 ? 0 : is_near(j) ? t * std::sqrt(distance / std::abs(model_.gradient[j])) : 1;
  }
  solver_->pose(
      {model_.hessian, model_.gradient, model_.forcing, nullptr, scales_, {}, {}, model_.checkpoint});
}

// The most of a direction, up to all of it, that goes only `share` of the way to any bound.
double AffineScaling::largest_fraction(View direction, double share) const {
  double fraction = 1;
  for (Index j = 0; j < std::ssize(direction); ++j) {
    const double room = interior_room(bounds_, j, model_.position[j], direction[j], share);
    if (fraction * std::abs(direction[j]) > room) fraction = room / std::abs(direction[j]);
  }
  return fraction;
}

void AffineScaling::consider(View candidate, Span step, double& best) {
  const double decrease = model_.decrease(candidate, work_);
  if (!(decrease > best)) return;
  best = decrease;
  copy(candidate, step);
}

// The best of the scaled minimizer cut short, the same bent at the bounds, and the scaled Cauchy point.
Step AffineScaling::solve(const Region& region, Span step) {
  if (rule_ == Rule::wang_yuan) scale_by_wang_yuan(region.radius());
  const Step scaled = solver_->solve(region, target_);
  // Stepping back less as the steps shrink keeps the rate quadratic.
  const double share = std::clamp(1 - norm(target_), 0.99, 1 - 1e-6);
  const Index n = std::ssize(step);
  double best = 0;
  fill(step, 0);

  const double fraction = largest_fraction(target_, share);
  assign_scaled(candidate_, fraction, target_);
  consider(candidate_, step, best);
  if (fraction < 1) {
    for (Index j = 0; j < n; ++j) {
      const double room = interior_room(bounds_, j, model_.position[j], target_[j], share);
      candidate_[j] = std::copysign(std::min(room, std::abs(target_[j])), target_[j]);
    }
    consider(candidate_, step, best);

    for (Index j = 0; j < n; ++j) candidate_[j] = -scales_[j] * model_.gradient[j];
    const double slope = normalize(candidate_);
    for (Index j = 0; j < n; ++j) candidate_[j] *= scales_[j];
    const double curvature = model_.hessian->curvature_along(candidate_, work_);
    scale(candidate_, curvature * region.radius() > slope ? slope / curvature : region.radius());
    scale(candidate_, largest_fraction(candidate_, share));
    consider(candidate_, step, best);
  }
  for (Index j = 0; j < n; ++j) work_[j] = scales_[j] > 0 ? step[j] / scales_[j] : 0;
  const double length = std::min(norm(work_), region.radius());
  return {length, best, scaled.multiplier, scaled.on_boundary && length >= 0.9 * scaled.length};
}

}  // namespace cordon
