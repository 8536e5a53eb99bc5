#include "subproblem/krylov_step.hpp"

namespace cordon {
namespace {

// The stored basis takes at most this many doubles, or else the fewest vectors.
constexpr Index kBasisDoubles = Index{1} << 21;
constexpr Index kFewestKept = 8;
constexpr Index kMostKept = 400;
constexpr Index kProductsPerCheckpoint = 64;
// Rows spent on the search for negative curvature when the gradient gives no lead.
constexpr Index kExploredRows = 30;
// Rounding delays conjugate gradients well past n steps.
constexpr Index kRowsPerVariable = 10;
// A method does better to look at the function again than to pass this limit, which doubles whenever it
// binds.
constexpr Index kFirstRowLimit = 500;

}  // namespace

KrylovStep::KrylovStep(AtBoundary at_boundary, double accuracy, Indefinite indefinite)
    : at_boundary_(at_boundary),
      accuracy_(accuracy),
      row_limit_(is_thorough() ? std::numeric_limits<Index>::max() : kFirstRowLimit),
      projected_solver_(std::min(accuracy, 1e-6), indefinite) {}

void KrylovStep::pose(const QuadraticModel& model) {
  if (process_.size() >= row_limit_) row_limit_ *= 2;
  model_ = model;
  model_.forcing = std::max(model.forcing, kFullAccuracy);
  is_started_ = false;
  direction_.resize(model.gradient.size());
}

void KrylovStep::start() {
  const Index n = std::ssize(model_.gradient);
  const Index kept =
      at_boundary_ == AtBoundary::stop ? 0 : std::clamp(kBasisDoubles / n, kFewestKept, kMostKept);
  const bool is_stationary = at_boundary_ == AtBoundary::go_on && max_norm(model_.gradient) == 0;
  if (is_stationary) fill_scrambled(direction_);
  process_.start(*model_.hessian, model_.preconditioner, is_stationary ? direction_ : model_.gradient,
                 {.kept = kept, .reorthogonalize = is_thorough() || (n <= kExploredRows && kept > 0)});
  gradient_norm_ = is_stationary ? 0 : process_.coupling();
  is_exploring_ = is_stationary;
  is_started_ = true;
  projected_gradient_.reserve(kMostKept);
  coefficients_.reserve(kMostKept);
}

bool KrylovStep::advance() {
  const Index most_rows = std::min(row_limit_, kRowsPerVariable * std::ssize(direction_));
  if (process_.size() >= most_rows || process_.is_exhausted()) return false;
  process_.advance();
  if (++products_ % kProductsPerCheckpoint == 0 && model_.checkpoint != nullptr) (*model_.checkpoint)();
  return true;
}

// Conjugate gradients are the L D L' factors of the projection, found a row at a time. The inner products of
// the step s and the direction p follow recurrences, so they hold in the norm of a preconditioner too.
// Returns false at the boundary, with the result that stopping there gives.
bool KrylovStep::follow_conjugate_gradients(double radius, Span step, Step& result) {
  fill(step, 0);
  fill(direction_, 0);
  double pivot = 1;
  double descent = -gradient_norm_;  // minus the model's slope along p
  double ss = 0;
  double sp = 0;
  double pp = 0;
  while (advance()) {
    const Tridiagonal& t = process_.projection();
    const double coupling = t.size() > 1 ? t.subdiagonal().back() : 0;
    const double multiplier = coupling / pivot;
    pivot = t.diagonal().back() - multiplier * coupling;
    if (t.size() > 1) descent *= -multiplier;
    combine(direction_, 1, process_.last_vector(), -multiplier, direction_);
    sp *= -multiplier;
    pp = 1 + multiplier * multiplier * pp;

    double move = descent / pivot;
    const bool leaves = !(pivot > 0) || ss + move * (2 * sp + move * pp) >= radius * radius;
    if (leaves) move = std::copysign(distance_to_sphere(ss, descent < 0 ? -sp : sp, pp, radius), descent);
    add_scaled(step, move, direction_);
    ss += move * (2 * sp + move * pp);
    sp += move * pp;
    result = {std::sqrt(ss), result.decrease + move * (descent - move * pivot / 2), 0, leaves};
    if (leaves) return false;
    if (process_.coupling() * std::abs(move) <= model_.forcing * gradient_norm_) break;
  }
  return true;
}

Step KrylovStep::solve_projected(const Region& region) {
  projected_gradient_.assign(process_.size(), 0);
  projected_gradient_[0] = gradient_norm_;
  coefficients_.resize(process_.size());
  projected_solver_.pose(process_.projection(), projected_gradient_);
  return projected_solver_.solve(region, coefficients_);
}

// Solves the projected problem at intervals that grow with its size.
Step KrylovStep::minimize_over_space(const Region& region) {
  const Index n = std::ssize(direction_);
  double earlier_decrease = 0;
  while (true) {
    if (is_thorough() && process_.is_exhausted() && process_.leave_invariant_space()) is_exploring_ = true;
    if (is_exploring_) {
      const Index rows = std::min(n, process_.size() + (is_thorough() ? kMostKept : kExploredRows));
      while (process_.size() < rows && (advance() || process_.leave_invariant_space())) {
      }
    }
    if (process_.size() == 0 && !advance()) return {};
    const Step result = solve_projected(region);
    const bool is_solved =
        process_.coupling() * std::abs(coefficients_.back()) <= model_.forcing * gradient_norm_;
    // On the boundary a method gains little from a small residual once the decrease has settled.
    const bool has_settled = !is_thorough() && region.is_ball() && result.multiplier > 0 &&
                             result.decrease - earlier_decrease <= accuracy_ * result.decrease;
    if (is_solved || has_settled || is_exploring_ || !advance()) return result;
    earlier_decrease = result.decrease;
    for (Index more = 1 + process_.size() / 4; more > 0 && advance();) --more;
  }
}

Step KrylovStep::solve(const Region& region, Span step) {
  Step result;
  if (step.empty()) return result;
  if (!is_started_ || at_boundary_ == AtBoundary::stop) {
    start();
    if (region.is_ball() && !is_exploring_) {
      const bool is_inside = follow_conjugate_gradients(region.radius(), step, result);
      if (at_boundary_ == AtBoundary::stop || (is_inside && !(is_thorough() && process_.is_exhausted())))
        return result;
    }
  }
  result = minimize_over_space(region);
  // For a smaller radius the last basis vectors may not matter, and need not be computed again.
  View coefficients = View(coefficients_).first(process_.size());
  while (!is_thorough() && coefficients.size() > 1 &&
         std::abs(coefficients.back()) <= 1e-10 * result.length) {
    coefficients = coefficients.first(coefficients.size() - 1);
  }
  process_.combine_basis(coefficients, step);
  // A basis that has lost its orthogonality does not preserve lengths.
  const double length = model_.preconditioner == nullptr ? norm(step) : 0;
  if (length > result.length) scale(step, result.length / length);
  return result;
}

}  // namespace cordon
