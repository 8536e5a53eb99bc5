#include "subproblem/projected_search.hpp"

#include <utility>

namespace cordon {
namespace {

constexpr double kSufficientDecrease = 0.01;
constexpr double kCauchyFactor = 4;
constexpr int kMostCauchyTrials = 40;
constexpr int kMostHalvings = 12;
constexpr int kMostFaces = 20;

}  // namespace

void ProjectedSearch::pose(const QuadraticModel& model) {
  model_ = model;
  is_posed_without_offset_ = false;
  workspace_.lay_out(model.gradient.size(), free_, target_, trial_, work_);
}

bool ProjectedSearch::is_at_bound(Index j, double step) const {
  return step <= bounds_.lower(j) - model_.position[j] || step >= bounds_.upper(j) - model_.position[j];
}

// Leaves the projection of -alpha g in trial_, and returns its decrease if that is sufficient, or else zero.
double ProjectedSearch::try_gradient_step(double alpha, double radius) {
  assign_scaled(trial_, -alpha, model_.gradient);
  bounds_.clip_step(model_.position, trial_);
  if (norm(trial_) > radius * (1 + 1e-12)) return 0;
  const double decrease = model_.decrease(trial_, work_);
  return decrease >= -kSufficientDecrease * dot(model_.gradient, trial_) ? decrease : 0;
}

// Starts from the minimizer along the unblocked part of the gradient, which is the answer unless a bound
// bends the path. Returns the decrease.
double ProjectedSearch::search_along_gradient(double radius, Span step) {
  const View g = model_.gradient;
  const View x = model_.position;
  for (Index j = 0; j < std::ssize(g); ++j) step[j] = bounds_.blocks(j, x[j], g[j]) ? 0 : -g[j];
  largest_free_slope_ = max_norm(step);
  const double slope = normalize(step);
  if (slope == 0) return 0;
  const double curvature = model_.hessian->curvature_along(step, work_);
  const double distance = curvature * radius > slope ? slope / curvature : radius;
  gradient_step_ = distance / slope;
  scale(step, distance);
  copy(step, trial_);
  bounds_.clip_step(x, trial_);
  if (std::ranges::equal(trial_, step)) return distance * (slope - curvature * distance / 2);

  double alpha = gradient_step_;
  double best = try_gradient_step(alpha, radius);
  const bool extends = best > 0;
  copy(trial_, step);
  for (int trial = 0; trial < kMostCauchyTrials; ++trial) {
    alpha = extends ? alpha * kCauchyFactor : alpha / kCauchyFactor;
    const double decrease = try_gradient_step(alpha, radius);
    if (extends && decrease <= best) break;
    best = decrease;
    copy(trial_, step);
    if (!extends && best > 0) break;
  }
  return best;
}

// Poses the model of the free variables, with the others held where the step puts them. Returns the decrease
// of that held part.
double ProjectedSearch::pose_face(View step) {
  bool is_same_face = is_posed_without_offset_;
  bool holds_any = false;
  for (Index j = 0; j < std::ssize(step); ++j) {
    const double free = is_at_bound(j, step[j]) ? 0 : 1;
    is_same_face = is_same_face && free == free_[j];
    holds_any = holds_any || free == 0;
    free_[j] = free;
    trial_[j] = (1 - free) * step[j];
  }
  held_length_ = norm(trial_);
  is_posed_without_offset_ = held_length_ == 0;
  if (is_same_face && is_posed_without_offset_) return 0;

  QuadraticModel face = model_;
  if (holds_any) face.scales = free_;
  double held_decrease = 0;
  if (held_length_ > 0) {
    model_.hessian->apply(trial_, work_);
    held_decrease = -dot(model_.gradient, trial_) - dot(work_, trial_) / 2;
    add_scaled(work_, 1, model_.gradient);
    face.gradient = work_;
  }
  face_solver_->pose(face);
  return held_decrease;
}

// Backtracks along the projected path from the step to the target, but not past the first bound that it
// meets, so that the face changes. Returns the new decrease.
double ProjectedSearch::search_towards_target(double decrease, Span step) {
  double first_bound = 1;
  for (Index j = 0; j < std::ssize(step); ++j) {
    if (free_[j] == 0 || !is_at_bound(j, target_[j])) continue;
    const double move = target_[j] - step[j];
    const double reach = (move < 0 ? bounds_.lower(j) : bounds_.upper(j)) - model_.position[j];
    first_bound = std::min(first_bound, (reach - step[j]) / move * (1 + 1e-10));
  }
  double t = 1;
  for (int halving = 0; halving <= kMostHalvings; ++halving) {
    combine(trial_, 1 - t, step, t, target_);
    for (Index j = 0; j < std::ssize(step); ++j) trial_[j] = free_[j] == 0 ? step[j] : trial_[j];
    bounds_.clip_step(model_.position, trial_);
    const double improved = model_.decrease(trial_, work_);
    if (improved > decrease) {
      copy(trial_, step);
      return improved;
    }
    if (t <= first_bound) break;
    t = halving + 1 == kMostHalvings ? first_bound : std::max(t / 2, first_bound);
  }
  return decrease;
}

void ProjectedSearch::pose_unblocked_face() {
  bool holds_any = false;
  for (Index j = 0; j < std::ssize(free_); ++j) {
    const bool is_blocked = bounds_.blocks(j, model_.position[j], model_.gradient[j]);
    holds_any = holds_any || is_blocked;
    free_[j] = is_blocked ? 0 : 1;
  }
  QuadraticModel face = model_;
  if (holds_any) face.scales = free_;
  face_solver_->pose(face);
  is_posed_without_offset_ = true;
}

// The minimizer on that face gains at least as much as any step along the gradient. So its projection will
// do, if it keeps a fair share of that gain.
bool ProjectedSearch::try_unblocked_face(double radius, Span step, Step& result) {
  constexpr double kFairShare = 0.5;
  pose_unblocked_face();
  result = face_solver_->solve(Region::ball(radius), step);
  copy(step, target_);
  bounds_.clip_step(model_.position, step);
  if (std::ranges::equal(step, target_)) return result.decrease > 0;
  const double promised = std::exchange(result.decrease, model_.decrease(step, work_));
  result.length *= norm(step) / norm(target_);
  return result.decrease > 0 && result.decrease >= kFairShare * promised;
}

// A regularized model takes the radius of its own minimizer, on the variables that no bound blocks.
double ProjectedSearch::radius_of(const Region& region, Span step) {
  if (region.is_ball()) return region.radius();
  pose_unblocked_face();
  return face_solver_->solve(region, step).length;
}

// Leaves the model's gradient at the step in work_. Returns its largest entry that pulls a variable off a
// bound.
double ProjectedSearch::slope_off_bounds(View step) {
  model_.hessian->apply(step, work_);
  add_scaled(work_, 1, model_.gradient);
  double largest = 0;
  for (Index j = 0; j < std::ssize(step); ++j) {
    if (is_at_bound(j, step[j]) &&
        bounds_.room(j, model_.position[j], -work_[j]) > (work_[j] > 0 ? -step[j] : step[j])) {
      largest = std::max(largest, std::abs(work_[j]));
    }
  }
  return largest;
}

// A face frees only the neighbours of its free variables, so on a grid the contact set would move by one
// layer for each factorization. Projected gradient steps of Barzilai and Borwein's length move it as far for
// one product each, and go on while they change it (Moré and Toraldo 1991; Dai and Fletcher 2005). Needs the
// model's gradient at the step in work_.
double ProjectedSearch::explore(double radius, double decrease, Span step) {
  constexpr int kMostSteps = 200;
  constexpr int kQuietSteps = 8;
  const Span gradient = work_;
  const Span move = trial_;
  const Span product = target_;
  const double least_decrease = decrease;
  double alpha = gradient_step_;
  for (int count = 0, quiet = kQuietSteps - 2; count < kMostSteps && quiet < kQuietSteps; ++count) {
    combine(move, 1, step, -alpha, gradient);
    bounds_.clip_step(model_.position, move);
    if (norm(move) > radius) break;
    bool changes_face = false;
    for (Index j = 0; j < std::ssize(step); ++j)
      changes_face |= is_at_bound(j, move[j]) != is_at_bound(j, step[j]);
    quiet = changes_face ? 0 : quiet + 1;

    add_scaled(move, -1, step);
    model_.hessian->apply(move, product);
    const double slope = dot(gradient, move);
    const double curvature = dot(move, product);
    if (!(slope < 0)) break;
    const bool is_whole = decrease - slope - curvature / 2 >= least_decrease;
    const double t = is_whole ? 1 : -slope / curvature;
    if (is_whole) {
      combine(step, 1, step, -alpha, gradient);  // as before, so that it lands exactly on its bounds
      bounds_.clip_step(model_.position, step);
    } else {
      add_scaled(step, t, move);
    }
    add_scaled(gradient, t, product);
    decrease -= t * (slope + t * curvature / 2);
    alpha = curvature > 0 ? (count % 2 == 0 ? dot(move, move) / curvature : curvature / dot(product, product))
                          : kCauchyFactor * alpha;
  }
  return decrease;
}

// Improves the step face by face, until a search gains `enough` of what its face promised.
void ProjectedSearch::descend_faces(double radius, double enough, Span step, Step& result) {
  double length_per_distance = 1;  // the face solver may have a norm of its own
  for (int face = 0; face < kMostFaces; ++face) {
    const double held_decrease = pose_face(step);
    const double room = std::sqrt(std::max(0.0, (radius - held_length_) * (radius + held_length_)));
    if (room <= 1e-6 * radius) break;
    const Step on_face = face_solver_->solve(Region::ball(room), target_);
    const double promised = held_decrease + on_face.decrease;
    if (!(promised > result.decrease)) break;

    bool is_inside = true;
    for (Index j = 0; j < std::ssize(step); ++j) {
      if (free_[j] == 0) target_[j] = step[j];
      is_inside = is_inside && (free_[j] == 0 || !is_at_bound(j, target_[j]));
    }
    const double length = std::hypot(held_length_, on_face.length);
    if (is_inside) {
      copy(target_, step);
      result = {length, promised, on_face.multiplier, on_face.on_boundary};
      return;
    }
    const double before = std::exchange(result.decrease, search_towards_target(result.decrease, step));
    if (result.decrease == before) break;
    length_per_distance = length / norm(target_);
    if (result.decrease >= enough * promised) break;
  }
  const double length = std::min(radius, length_per_distance * norm(step));
  result = {length, result.decrease, 0, length >= 0.9 * radius};
}

Step ProjectedSearch::solve(const Region& region, Span step) {
  constexpr double kBelievedForcing = 1e-3;
  constexpr int kMostRounds = 10;
  const double radius = radius_of(region, step);
  if (!(radius > 0)) return {};
  if (Step result; effort_ == Effort::hasty && try_unblocked_face(radius, step, result)) return result;
  const bool is_thorough =
      effort_ == Effort::thorough || (effort_ == Effort::adaptive && model_.forcing <= kBelievedForcing);
  Step result{.decrease = search_along_gradient(radius, step)};
  if (effort_ == Effort::adaptive && slope_off_bounds(step) > 0)
    result.decrease = explore(radius, result.decrease, step);

  for (int round = 1;; ++round) {
    descend_faces(radius, is_thorough ? 0.99 : 0.25, step, result);
    if (!is_thorough || result.multiplier > 0 || result.on_boundary || round == kMostRounds) return result;
    if (!(slope_off_bounds(step) > model_.forcing * largest_free_slope_)) return result;
    result.decrease = explore(radius, result.decrease, step);
  }
}

}  // namespace cordon
