#include "methods/smooth/saddle_escape.hpp"

namespace cordon {

bool SaddleEscape::find(const QuadraticModel& model, double threshold, double flat) {
  model_ = model;
  length_ = std::max(1.0, max_norm(model.position));
  workspace_.lay_out(model.gradient.size(), direction_, free_, shifts_, work_);
  return search_face(threshold, flat, true) || search_face(threshold, flat, false);
}

// Whether the model is copositive at bounds with zero multipliers is NP-hard to decide. So the search first
// frees those variables and clips what it finds, and then holds them.
bool SaddleEscape::search_face(double threshold, double flat, bool with_degenerate_bounds) {
  constexpr double kRelativeRounding = 1e-10;
  const View x = model_.position;
  const SymmetricMatrix* matrix = model_.hessian->entries();
  bool has_degenerate_bound = false;
  for (Index j = 0; j < std::ssize(x); ++j) {
    const bool at_bound = std::min(bounds_.room(j, x[j], -1), bounds_.room(j, x[j], 1)) <= flat;
    const bool degenerate = at_bound && !bounds_.is_fixed(j) && std::abs(model_.gradient[j]) <= flat;
    has_degenerate_bound = has_degenerate_bound || degenerate;
    free_[j] = !at_bound || (degenerate && with_degenerate_bounds) ? 1 : 0;
    shifts_[j] = threshold + (matrix != nullptr ? kRelativeRounding * std::abs(matrix->diagonal(j)) : 0);
  }
  if (with_degenerate_bounds && !has_degenerate_bound) return false;

  fill(work_, 0);
  solver_.pose({.hessian = model_.hessian,
                .gradient = work_,
                .scales = free_,
                .shifts = shifts_,
                .checkpoint = model_.checkpoint});
  if (!(solver_.solve(Region::ball(1), direction_).decrease > 0)) return false;

  const Span clipped = shifts_;
  const auto curvature_after_clipping = [&](double sign) {
    for (Index j = 0; j < std::ssize(x); ++j) {
      clipped[j] = bounds_.room(j, x[j], sign * direction_[j]) <= flat ? 0 : sign * direction_[j];
    }
    return model_.hessian->curvature_along(clipped, work_);
  };
  const double downhill = dot(model_.gradient, direction_) > 0 ? -1 : 1;
  const double sign =
      curvature_after_clipping(-downhill) < curvature_after_clipping(downhill) ? -downhill : downhill;
  const double curvature = curvature_after_clipping(sign);
  copy(clipped, direction_);
  return curvature < -threshold * square(normalize(direction_));
}

Step SaddleEscape::propose(Span step) {
  constexpr double kShrinking = 0.25;
  for (; length_ > kEpsilon; length_ *= kShrinking) {
    assign_scaled(step, length_, direction_);
    bounds_.clip_step(model_.position, step);
    const double decrease = model_.decrease(step, work_);
    if (!(decrease > 0)) continue;
    length_ = kShrinking * norm(step);
    return {norm(step), decrease, 0, true};
  }
  return {};
}

}  // namespace cordon
