#include "subproblem/plane_steps.hpp"

#include "subproblem/diagonal_step.hpp"

namespace cordon {
namespace {

// Along a unit vector on which the model falls at the rate `slope`.
Step minimize_on_ray(double slope, double curvature, const Region& region) {
  if (slope == 0) return {};
  const double gradient = -slope;
  double distance = 0;
  return minimize_diagonal({&curvature, 1}, {&gradient, 1}, region, {&distance, 1});
}

}  // namespace

void CauchyStep::pose(const QuadraticModel& model) {
  direction_.resize(model.gradient.size());
  work_.resize(model.gradient.size());
  assign_scaled(direction_, -1, model.gradient);
  slope_ = normalize(direction_);
  curvature_ = model.hessian->curvature_along(direction_, work_);
}

Step CauchyStep::solve(const Region& region, Span step) {
  const Step result = minimize_on_ray(slope_, curvature_, region);
  assign_scaled(step, result.length, direction_);
  return result;
}

void PlaneStep::pose(const QuadraticModel& model) {
  for (Vector* v : {&downhill_, &across_, &work_}) v->resize(model.gradient.size());
  assign_scaled(downhill_, -1, model.gradient);
  slope_ = normalize(downhill_);
  shift_ = newton_point_.find(model, 0, across_);

  newton_ = {0, 0};
  for (int pass = 0; pass < 2; ++pass) {
    const double along = dot(across_, downhill_);
    add_scaled(across_, -along, downhill_);
    newton_[0] += along;
  }
  if (norm(across_) <= 16 * kEpsilon * newton_[0]) fill(across_, 0);
  newton_[1] = normalize(across_);

  curvature_(0, 0) = model.hessian->curvature_along(downhill_, work_);
  model.hessian->apply(across_, work_);
  curvature_(1, 0) = dot(downhill_, work_);
  curvature_(1, 1) = newton_[1] > 0 ? dot(across_, work_) : std::abs(curvature_(0, 0));
}

double PlaneStep::decrease_at(Pair p) const {
  return p[0] * (slope_ - curvature_(0, 0) * p[0] / 2 - curvature_(1, 0) * p[1]) -
         curvature_(1, 1) * p[1] * p[1] / 2;
}

// Sun and Yuan (2006), (6.1.59) to (6.1.69), for the shifted model.
PlaneStep::Pair PlaneStep::follow_dogleg(double radius) const {
  const double newton_length = std::hypot(newton_[0], newton_[1]);
  if (newton_length <= radius) return newton_;
  const double cauchy = slope_ / (curvature_(0, 0) + shift_);
  if (!(cauchy > 0 && cauchy < radius)) return {radius, 0};
  const double eta = path_ == Path::dogleg ? 1 : 0.8 * std::min(1.0, cauchy / newton_[0]) + 0.2;
  if (eta * newton_length <= radius)
    return {newton_[0] * radius / newton_length, newton_[1] * radius / newton_length};
  const Pair leg{eta * newton_[0] - cauchy, eta * newton_[1]};
  const double t = distance_to_sphere(cauchy * cauchy, cauchy * leg[0], dot(leg, leg), radius);
  return {cauchy + t * leg[0], t * leg[1]};
}

Step PlaneStep::minimize_in_plane(const Region& region, Pair& point) {
  if (!eigen_.decompose(curvature_)) return {};
  const DenseMatrix& rotation = eigen_.vectors();
  const Pair gradient{-slope_ * rotation(0, 0), -slope_ * rotation(0, 1)};
  Pair rotated{};
  const Step result = minimize_diagonal(eigen_.values(), gradient, region, rotated);
  multiply(rotation, rotated, point);
  return result;
}

Step PlaneStep::solve(const Region& region, Span step) {
  Pair point{};
  Step result;
  if (slope_ > 0 && path_ == Path::whole_plane) {
    result = minimize_in_plane(region, point);
  } else if (slope_ > 0) {
    point = follow_dogleg(region.radius());
    result = {norm(point), decrease_at(point), 0, point != newton_};
  }
  const Step cauchy = minimize_on_ray(slope_, curvature_(0, 0), region);
  if (!(result.decrease - region.penalty(result.length) >= cauchy.decrease - region.penalty(cauchy.length))) {
    result = cauchy;
    point = {cauchy.length, 0};
  }
  combine(step, point[0], downhill_, point[1], across_);
  return result;
}

}  // namespace cordon
