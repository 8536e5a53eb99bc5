#include "methods/interior/byrd_omojokun.hpp"

#include <utility>

#include "globalization/trust_region_loop.hpp"

namespace cordon {
namespace {

constexpr double kNormalShare = 0.8;  // of the radius
constexpr double kCompositeFractionToBoundary = 0.995;
constexpr double kMultiplierSpread = 100;
constexpr double kProjectionRegularization = 1e-12;

}  // namespace

ByrdOmojokun::ByrdOmojokun(BarrierProblem& problem, const BarrierFilter& filter)
    : problem_(problem),
      barrier_(problem.barrier()),
      filter_(filter),
      targets_(barrier_.side_count()),
      row_values_(problem.residual().size()) {
  for (Vector* vector : {&metric_, &curvature_, &gradient_, &cauchy_, &step_, &tangent_, &direction_,
                         &model_gradient_, &product_}) {
    vector->resize(barrier_.size());
  }
}

bool ByrdOmojokun::escape(double mu) {
  mu_ = mu;
  penalty_ = 0;
  trials_ = 0;
  has_escaped_ = is_posed_ = false;
  ClassicalRadius region;
  MonotoneAcceptance acceptance;
  run_trust_region(*this, region, acceptance, problem_.context().progress);
  return has_escaped_;
}

double ByrdOmojokun::merit_of(const Merits& merits, View residual) const {
  return merits.barrier_cost(mu_) + penalty_ * norm(residual);
}

double ByrdOmojokun::metric_product(View a, View b) const {
  double sum = 0;
  for (Index j = 0; j < barrier_.size(); ++j) sum += a[j] * metric_[j] * b[j];
  return sum;
}

void ByrdOmojokun::apply_hessian(View v, Span out) const {
  const CompositeHessian& hessian = problem_.curvature().parts();
  fill(out, 0);
  hessian.apply(v.first(hessian.size()), out.first(hessian.size()));
  for (Index j = 0; j < barrier_.size(); ++j) out[j] += curvature_[j] * v[j];
}

// Multipliers that led to a failed Newton step are not to be trusted, so all are estimated afresh.
bool ByrdOmojokun::pose() {
  SlackSystem& system = problem_.system();
  barrier_.assign_primal_curvature(metric_);
  for (double& weight : metric_) weight += 1;
  barrier_.centre_multipliers(mu_, kMultiplierSpread);
  barrier_.assign_curvature(curvature_);
  fill(targets_, mu_);
  copy(problem_.cost_gradient(), gradient_);
  barrier_.add_gradient(targets_, gradient_);
  if (system.factor(
          {.curvature = metric_, .dual_regularization = kProjectionRegularization, .has_hessian = false}) !=
          KktInertia::right ||
      !(system.solve(gradient_, {}, projection_) < 1)) {
    return false;
  }
  problem_.set_multipliers(projection_.rows);
  problem_.evaluate_hessian();

  // The ends of the dogleg for |residual + A v|.
  fill(product_, 0);
  if (!(system.solve(product_, problem_.residual(), newton_) < 1)) return false;
  system.add_transposed(problem_.residual(), product_);
  for (Index j = 0; j < barrier_.size(); ++j) cauchy_[j] = -product_[j] / metric_[j];
  system.apply(cauchy_, row_values_);
  const double bend = dot(row_values_, row_values_);
  scale(cauchy_, bend > 0 ? -dot(product_, cauchy_) / bend : 0);
  return true;
}

void ByrdOmojokun::find_normal_step(double radius) {
  const double cauchy_squared = metric_product(cauchy_, cauchy_);
  if (cauchy_squared >= square(radius)) {
    assign_scaled(step_, radius / std::sqrt(cauchy_squared), cauchy_);
  } else {
    combine(direction_, 1, newton_.primal, -1, cauchy_);
    const double leg_squared = metric_product(direction_, direction_);
    const double to_boundary =
        leg_squared > 0
            ? distance_to_sphere(cauchy_squared, metric_product(cauchy_, direction_), leg_squared, radius)
            : 0;
    combine(step_, 1, cauchy_, std::min(1.0, to_boundary), direction_);
  }
  scale(step_, barrier_.longest_primal(step_, kCompositeFractionToBoundary / 2));
}

// Leaves minus the projection in projection_.primal, and returns its squared length. The residual loses its
// part in the range of A', which would otherwise swamp it (Gould, Hribar and Nocedal 2001).
double ByrdOmojokun::project(Span residual) {
  problem_.system().solve(residual, {}, projection_);
  problem_.system().add_transposed(projection_.rows, residual);
  return -dot(residual, projection_.primal);
}

// Projected conjugate gradients, stopped at the boundary. The normal step is orthogonal to them all.
void ByrdOmojokun::add_tangential_step(double radius) {
  constexpr int kMostProducts = 30;
  constexpr double kForcing = 0.01;
  apply_hessian(step_, model_gradient_);
  add_scaled(model_gradient_, 1, gradient_);
  double squared_slope = project(model_gradient_);
  const double enough = square(kForcing) * squared_slope;
  copy(projection_.primal, direction_);
  copy(step_, tangent_);
  for (int k = 0; k < kMostProducts && squared_slope > std::max(0.0, enough); ++k) {
    apply_hessian(direction_, product_);
    const double bend = dot(direction_, product_);
    const double to_boundary =
        distance_to_sphere(metric_product(tangent_, tangent_), metric_product(tangent_, direction_),
                           metric_product(direction_, direction_), radius);
    const double move = bend > 0 ? std::min(to_boundary, squared_slope / bend) : to_boundary;
    if (!std::isfinite(move)) break;
    add_scaled(tangent_, move, direction_);
    if (move == to_boundary) break;
    add_scaled(model_gradient_, move, product_);
    const double earlier = std::exchange(squared_slope, project(model_gradient_));
    combine(direction_, 1, projection_.primal, squared_slope / earlier, direction_);
  }
  // The normal step has left at least half of each gap.
  add_scaled(tangent_, -1, step_);
  add_scaled(step_, barrier_.longest_primal(tangent_, kCompositeFractionToBoundary / 2), tangent_);
}

// Raises the penalty until the merit gains a fixed share of what the step does for feasibility.
Step ByrdOmojokun::predict() {
  constexpr double kShareOfGain = 0.3;
  constexpr double kLeastPenalty = 1e-6;
  apply_hessian(step_, product_);
  const double slope = dot(gradient_, step_);
  const double rise = slope + dot(step_, product_) / 2;
  problem_.system().apply(step_, row_values_);
  add_scaled(row_values_, 1, problem_.residual());
  const double gain = norm(problem_.residual()) - norm(row_values_);
  if (gain > 0) penalty_ = std::max({penalty_, kLeastPenalty, rise / ((1 - kShareOfGain) * gain)});
  return {.length = std::sqrt(metric_product(step_, step_)),
          .decrease = penalty_ * gain - rise,
          .slope = slope - penalty_ * gain};
}

Step ByrdOmojokun::propose(double radius) {
  constexpr Index kMostTrials = 20;
  const bool is_done = has_escaped_ && (is_inside_ || trials_ >= kMostTrials / 2);
  if (is_done || trials_++ >= kMostTrials || !(is_posed_ || pose())) return {};
  is_posed_ = true;
  find_normal_step(kNormalShare * radius);
  add_tangential_step(radius);
  Step step = predict();
  step.on_boundary = step.length >= kNormalShare * radius;
  is_inside_ = !step.on_boundary;
  return step.decrease > rounding_level(merit()) ? step : Step{};
}

double ByrdOmojokun::try_step(double fraction) {
  const Merits& trial = problem_.try_step(step_, fraction);
  return trial.has_value() ? merit() - merit_of(trial, problem_.trial_residual()) : -kInfinity;
}

bool ByrdOmojokun::accept() {
  if (!problem_.accept()) return false;
  barrier_.centre_multipliers(mu_, kMultiplierSpread);
  is_posed_ = false;
  has_escaped_ = filter_.allows(problem_.merits(), mu_);
  return true;
}

}  // namespace cordon
