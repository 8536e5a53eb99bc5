#include "methods/classical/gradient_directions.hpp"

#include <utility>

namespace cordon {

// Without positive curvature the last length was too short, so it grows.
void BarzilaiBorwein::learn(const Move& move) {
  constexpr double kGrowth = 4;
  const double sy = dot(move.step, move.change);
  length_ =
      kind_ == SpectralStep::longer ? dot(move.step, move.step) / sy : sy / dot(move.change, move.change);
  if (!(length_ > 0 && length_ < kInfinity)) length_ = kGrowth * move.length;
}

ConjugateGradients::ConjugateGradients(Context& context, Conjugacy conjugacy, RestartRule restarts)
    : context_(context), conjugacy_(conjugacy), restarts_(restarts), preconditioned_(context.problem.n) {}

bool ConjugateGradients::is_restart_due(double size, double overlap) const {
  constexpr double kLargestOverlap = 0.2;
  if (restarts_ == RestartRule::never) return false;
  return steps_ >= context_.problem.n ||
         (restarts_ == RestartRule::powell && std::abs(overlap) >= kLargestOverlap * size);
}

// (4.2.16) to (4.2.21), as multiples of the last step in place of the last direction. `size` is g'g, and
// `overlap` is the product of g with the gradient before it.
double ConjugateGradients::weight_of_step(double size, double overlap) const {
  switch (conjugacy_) {
    case Conjugacy::fletcher_reeves:
      return size / last_size_ / last_.length;
    case Conjugacy::polak_ribiere:
      return (size - overlap) / last_size_ / last_.length;
    case Conjugacy::dixon:
      return size / -last_.old_slope;
    case Conjugacy::dai_yuan:
      return size / (last_.new_slope - last_.old_slope);
    default:
      return (size - overlap) / (last_.new_slope - last_.old_slope);
  }
}

// Algorithm 4.2.3: a new cycle begins with the last step, not with the gradient.
void ConjugateGradients::add_beale_term(View gradient, double size, bool is_due, Span direction) {
  constexpr double kSlopeLeeway = 0.2;
  if (!is_due && steps_ > 1) {
    const double weight = dot(preconditioned_, first_change_) / dot(first_step_, first_change_);
    const double slope = dot(gradient, direction) + weight * dot(gradient, first_step_);
    if (std::abs(slope + size) <= kSlopeLeeway * size) return add_scaled(direction, weight, first_step_);
  }
  first_step_ = step_;
  first_change_ = change_;
  steps_ = 1;
}

Heading ConjugateGradients::propose(const Position& position, Span direction) {
  if (!std::ranges::equal(position.held, held_)) steps_ = 0;
  held_.assign(position.held.begin(), position.held.end());
  precondition(context_, position.gradient, preconditioned_);
  const double size = dot(position.gradient, preconditioned_);
  if (steps_ > 0) {
    const double overlap = size - dot(change_, preconditioned_);
    const bool is_due = is_restart_due(size, overlap);
    combine(direction, -1, preconditioned_, weight_of_step(size, overlap), step_);
    if (conjugacy_ == Conjugacy::beale) add_beale_term(position.gradient, size, is_due, direction);
    if ((is_due && conjugacy_ != Conjugacy::beale) || !(dot(position.gradient, direction) < 0)) steps_ = 0;
  }
  if (steps_ == 0) assign_scaled(direction, -1, preconditioned_);
  last_size_ = size;
  return {.first_length = 0};
}

void ConjugateGradients::learn(const Move& move) {
  last_ = move;
  step_.assign(move.step.begin(), move.step.end());
  change_.assign(move.change.begin(), move.change.end());
  ++steps_;
}

bool ConjugateGradients::restart() { return std::exchange(steps_, 0) > 0; }

}  // namespace cordon
