#include "subproblem/secular_solver.hpp"

#include <utility>

#include "subproblem/diagonal_step.hpp"

namespace cordon {
namespace {

constexpr int kMostFactorizations = 80;
constexpr Index kLargestKrylovSpace = 40;
// Faces and Krylov spaces grow from one model to the next.
constexpr std::size_t kLeastRoom = 120;
// The Krylov space pays for its small eigenproblems from this order, and this many solves per factorization.
constexpr Index kLeastKrylovOrder = 100;
constexpr double kLeastKrylovSolves = 4;

class Inverse final : public SymmetricOperator {
 public:
  explicit Inverse(const ShiftedSystem& system) : system_(system) {}
  Index size() const override { return system_.size(); }
  void apply(View v, Span out) const override {
    copy(v, out);
    system_.solve(out);
  }

 private:
  const ShiftedSystem& system_;
};

}  // namespace

void SecularSolver::pose(ShiftedSystem& system, View gradient, const Checkpoint* checkpoint) {
  system_ = &system;
  checkpoint_ = checkpoint;
  gradient_ = gradient;
  gradient_norm_ = norm(gradient);
  has_bounds_ = is_factored_ = has_eigenvector_ = false;
  pole_ = -kInfinity;
  definite_from_ = kInfinity;
  workspace_.reserve(kLeastRoom);
  workspace_.lay_out(gradient.size(), shifted_step_, eigenvector_, work_);
}

bool SecularSolver::factor(double shift) {
  if (checkpoint_ != nullptr) (*checkpoint_)();
  ++factorizations_;
  shift_ = shift;
  is_factored_ = system_->factor(shift);
  if (is_factored_) {
    assign_scaled(shifted_step_, -1, gradient_);
    system_->solve(shifted_step_);
    length_ = norm(shifted_step_);
    is_factored_ = std::isfinite(length_);
  }
  if (is_factored_) definite_from_ = std::min(definite_from_, shift);
  if (!is_factored_) pole_ = std::max(pole_, shift);
  return is_factored_;
}

SecularSolver::Bracket SecularSolver::initial_bracket(const Region& region) {
  if (!has_bounds_) bounds_ = system_->spectrum_bounds();
  has_bounds_ = true;
  pole_ = std::max(pole_, -bounds_.least_diagonal);
  // The margin keeps the upper end positive definite when a disc touches the spectrum.
  const double lowest = std::max(bounds_.lowest, -definite_from_);
  const double upper = region.one_pole_root(gradient_norm_, lowest, 0);
  return {std::max(pole_, region.one_pole_root(gradient_norm_, bounds_.highest, 0)),
          upper + 1e-8 * std::max(upper, -bounds_.lowest)};
}

double SecularSolver::first_shift(const Bracket& bracket) const {
  if (last_multiplier_ > bracket.lower && last_multiplier_ < bracket.upper) return last_multiplier_;
  return bracket.lower > pole_ ? bracket.lower : bracket.interior();
}

// The step of the current shift, drawn in if it is too long.
Step SecularSolver::unmodified(const Region& region, Span step) const {
  const double t = region.is_ball() && length_ > region.radius() ? region.radius() / length_ : 1;
  assign_scaled(step, t, shifted_step_);
  const double descent = -dot(gradient_, shifted_step_);
  const double decrease = t * (1 - t / 2) * descent + shift_ * square(t * length_) / 2;
  const bool on_boundary = t < 1 || (shift_ > 0 && 2 * length_ >= region.length_for(shift_));
  return {t * length_, decrease, shift_, on_boundary};
}

// A short step is nearly optimal when the duality gap, shift * (target^2 - length^2) / 2, is small.
bool SecularSolver::is_close_enough(const Region& region) const {
  const double target = region.length_for(shift_);
  if (length_ > target) return length_ - target <= std::max(square(accuracy_), 4 * kEpsilon) * target;
  const double gap = shift_ * (target - length_) * (target + length_);
  return gap <= accuracy_ * (shift_ * square(length_) - dot(gradient_, shifted_step_));
}

// Adds the multiple of a unit vector z that gives the step its length, which costs tau^2 z'(B + shift I)z / 2
// against the optimum. Does nothing unless that cost, and the residual that it leaves, are within the
// accuracy.
bool SecularSolver::reach_boundary_along(View direction, double curvature, const Region& region,
                                         double accuracy, Span step, Step& result) const {
  const double target = region.length_for(shift_);
  const double along = dot(shifted_step_, direction);
  const double room = (target - length_) * (target + length_);
  if (along * along + room < 0) return false;
  const double tau = room / (along + std::copysign(std::sqrt(along * along + room), along));
  const double most = shift_ * target * target - dot(gradient_, shifted_step_);
  const double cost = tau * tau * curvature;
  if (!(cost <= accuracy * most &&
        std::abs(tau) * curvature <= accuracy * (gradient_norm_ + shift_ * target))) {
    return false;
  }
  combine(step, 1, shifted_step_, tau, direction);
  result = {target, (most - cost) / 2, shift_, true};
  return true;
}

// Inverse iteration. Returns z'(B + shift I)z for the improved eigenvector z, which raises the pole.
double SecularSolver::estimate_pole() {
  constexpr int kMostSweeps = 8;
  const double settled = accuracy_ < kStepAccuracy ? 1 - accuracy_ : 0.98;
  if (!has_eigenvector_) fill_scrambled(eigenvector_);
  has_eigenvector_ = true;
  double curvature = kInfinity;
  double fall = kInfinity;
  for (int sweep = 0; sweep < kMostSweeps; ++sweep) {
    copy(eigenvector_, work_);
    system_->solve(eigenvector_);
    const double growth = normalize(eigenvector_);
    const double before = std::exchange(curvature, dot(eigenvector_, work_) / growth);
    // The falls form a geometric series, whose rest is the error (Aitken 1926).
    const double last_fall = std::exchange(fall, std::max(0.0, before - curvature));
    pole_error_ = fall < last_fall ? fall * std::max(1.0, fall / (last_fall - fall)) : kInfinity;
    if (curvature >= settled * before) break;
  }
  pole_ = std::max(pole_, shift_ - curvature);
  return curvature;
}

// With A the inverse of B + shift I, the step for shift + d is inverse(I + d A) times the current one. In the
// Krylov space of A that is a diagonal problem in the Ritz vectors. Sets the next shift to try, and returns
// true if the step that it found needs no further factorization.
bool SecularSolver::solve_in_krylov_space(const Region& region, double& next, Span step, Step& result) {
  const Inverse inverse(*system_);
  const auto most =
      std::min(kLargestKrylovSpace, static_cast<Index>(2 * system_->solves_per_factorization()));
  process_.start(inverse, nullptr, shifted_step_, {.kept = kLargestKrylovSpace, .reorthogonalize = true});
  eigen_.reserve(kLargestKrylovSpace);
  bool converged = false;
  while (!converged && process_.size() < most && !process_.is_exhausted()) {
    process_.advance();
    const Index k = process_.size();
    const Tridiagonal& t = process_.projection();
    if (!eigen_.decompose_tridiagonal(t.diagonal(), t.subdiagonal()) || !(eigen_.values()[0] > 0))
      return false;
    for (Vector* v : {&ritz_curvatures_, &ritz_gradient_, &ritz_step_, &coefficients_}) {
      v->reserve(kLargestKrylovSpace);
      v->resize(k);
    }
    for (Index i = 0; i < k; ++i) {
      ritz_curvatures_[i] = 1 / eigen_.values()[i] - shift_;
      ritz_gradient_[i] = -length_ * eigen_.vectors()(0, i) / eigen_.values()[i];
    }
    result = minimize_diagonal(ritz_curvatures_, ritz_gradient_, region, ritz_step_);
    multiply(eigen_.vectors(), ritz_step_, coefficients_);
    const double rise = result.multiplier - std::exchange(next, result.multiplier);
    // In the hard case the gradient's space does not see the pole, and its multiplier settles below it.
    if (accuracy_ < kStepAccuracy && k > 1 && 10 * std::abs(rise) < pole_ - next) return false;
    pole_ = std::max(pole_, -ritz_curvatures_.back());
    converged = std::abs((next - shift_) * process_.coupling() * coefficients_.back()) <=
                accuracy_ * result.length / 4;
  }
  // A smaller shift may be indefinite. That costs a method little, but an answer in itself must be certain.
  const bool is_certain =
      next >= definite_from_ || (accuracy_ >= kStepAccuracy && next > std::max(0.0, pole_));
  if (!converged || !is_certain) return false;

  // One more solve clears the error along the stiff directions, which the Krylov space does not see.
  process_.combine_basis(coefficients_, work_);
  system_->solve(work_);
  combine(step, 1, shifted_step_, shift_ - next, work_);
  scale(step, result.length / norm(step));
  result.decrease = QuadraticModel{system_, gradient_}.decrease(step, work_);
  return result.decrease > 0;
}

// Rounding keeps the multiplier from being found more closely.
Step SecularSolver::settle(const Region& region, Bracket bracket, Span step) {
  const double size = std::max(-bounds_.lowest, bounds_.highest);
  double margin =
      std::max({size * kEpsilon * kEpsilon, bracket.upper * kEpsilon, std::numeric_limits<double>::min()});
  for (double shift = bracket.upper; !(is_factored_ && shift_ == shift) && !factor(shift); margin *= 10) {
    shift += margin;
    if (!std::isfinite(shift)) return fill(step, 0), Step{};
  }
  Step result = unmodified(region, step);
  const double curvature = estimate_pole();
  if (curvature < shift_) reach_boundary_along(eigenvector_, curvature, region, 1, step, result);
  return result;
}

// The least multiplier that a doubted model may have, or zero.
double SecularSolver::cautious_floor(const Region& region) {
  constexpr double kPoleMargin = 1.5;
  if (indefinite_ == Indefinite::followed || gradient_norm_ == 0 || pole_ < 0 || !region.is_ball()) return 0;
  estimate_pole();
  return kPoleMargin * pole_;
}

// The step moves along w = inverse(B + shift I) s as the shift changes. That gives a better step without a
// factorization, which may be good enough, and Newton's iteration on 1 / |s| for the next shift.
bool SecularSolver::improve_along_path(const Region& region, double floor, double& next, Span step,
                                       Step& result) {
  assign_scaled(work_, 1 / length_, shifted_step_);
  system_->solve(work_);
  const double growth = normalize(work_);
  const double cosine = dot(work_, shifted_step_) / length_;
  const double gap = 1 / (growth * cosine);
  next = region.one_pole_root(length_ * gap, gap - shift_, 0);
  if (next < floor) return false;
  if (shift_ > 0 && reach_boundary_along(work_, cosine / growth, region, accuracy_, step, result))
    return true;
  return system_->size() >= kLeastKrylovOrder && system_->solves_per_factorization() >= kLeastKrylovSolves &&
         solve_in_krylov_space(region, next, step, result);
}

// Makes the most of a positive definite shift. True if it yields the step; otherwise narrows the bracket
// and picks the next shift.
bool SecularSolver::examine(const Region& region, Bracket& bracket, double& next, Span step, Step& result) {
  constexpr double kFloorSlack = 1.25;
  constexpr double kMarginsOfError = 4;
  pole_margin_ = kInfinity;
  const bool is_short = length_ < region.length_for(shift_);
  const double floor = cautious_floor(region);
  if (shift_ * kFloorSlack < floor) {
    bracket = {shift_, std::max(bracket.upper, 2 * floor)};
    next = floor;
    return false;
  }
  if (is_close_enough(region) || (is_short && shift_ <= kFloorSlack * floor)) {
    result = unmodified(region, step);
    return true;
  }
  is_short ? bracket.upper = std::min(bracket.upper, shift_)
           : bracket.lower = std::max(bracket.lower, shift_);

  next = -1;
  if (length_ > 0 && improve_along_path(region, floor, next, step, result)) return true;
  double share_above_pole = 0;
  if (is_short && definite_from_ > 0 && bounds_.lowest < 0 && floor == 0) {
    const double curvature = estimate_pole();
    if (curvature < shift_ && reach_boundary_along(eigenvector_, curvature, region, accuracy_, step, result))
      return true;
    // In the hard case the estimate of the pole improves as fast as the shift nears it.
    share_above_pole = std::clamp(curvature / shift_, 1e-3, 0.1);
    if (accuracy_ < kStepAccuracy && pole_ > 0) {
      pole_margin_ = std::max(kMarginsOfError * pole_error_, accuracy_ * pole_ / 4);
      share_above_pole = std::min(share_above_pole, pole_margin_ / (bracket.upper - pole_));
    }
  }

  bracket.lower = std::max({bracket.lower, pole_, floor});
  if (next <= bracket.lower) {
    next = bracket.lower + (bracket.lower > pole_ ? 0 : share_above_pole * (bracket.upper - bracket.lower));
  }
  if (next > bracket.upper) next = bracket.interior();
  if (std::abs(next - shift_) <= 2 * kEpsilon * shift_) bracket = {shift_, shift_};
  return false;
}

Step SecularSolver::search(const Region& region, Span step) {
  constexpr double kMarginGrowth = 100;
  Bracket bracket = initial_bracket(region);
  pole_margin_ = kInfinity;
  const double negligible_shift =
      gradient_norm_ > 0 ? -1 : kEpsilon * std::max(-bounds_.lowest, bounds_.highest);
  double next = is_factored_ ? shift_ : first_shift(bracket);
  for (int attempt = 0; attempt < kMostFactorizations; ++attempt) {
    if ((is_factored_ && next == shift_) || factor(next)) {
      if (Step result; examine(region, bracket, next, step, result)) return result;
    } else {
      bracket.lower = std::max(bracket.lower, next);
      next = std::min(bracket.interior(), bracket.lower + (pole_margin_ *= kMarginGrowth));
    }
    if (bracket.is_closed() || bracket.upper <= negligible_shift) break;
  }
  return settle(region, bracket, step);
}

// A shift that rounding makes indefinite is raised.
Step SecularSolver::damp(double shift, Span step) {
  constexpr double kGrowth = 30;
  for (; !(is_factored_ && shift_ == shift) && !factor(shift); shift = kGrowth * std::max(shift, kEpsilon)) {
    if (!std::isfinite(shift)) return fill(step, 0), Step{};
  }
  return unmodified(Region::ball(length_), step);
}

Step SecularSolver::solve(const Region& region, Span step) {
  if (region.is_damped()) return damp(region.weight(), step);
  // The Newton step comes first, unless the last model was indefinite.
  if (!is_factored_ && pole_ < 0 && last_multiplier_ == 0 && region.is_ball()) factor(0);
  if (is_factored_ && shift_ == 0 && length_ <= region.length_for(0)) return unmodified(region, step);
  const Step result = search(region, step);
  last_multiplier_ = pole_ >= 0 ? result.multiplier : 0;
  return result;
}

}  // namespace cordon
