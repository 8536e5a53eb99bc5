#include "methods/augmented/augmented_model.hpp"

#include "globalization/acceptance.hpp"
#include "subproblem/scaled_subproblem.hpp"
#include "subproblem/step_solvers.hpp"

namespace cordon {
namespace {

constexpr double kPenaltyGrowth = 10;
// Beyond this many, the cost is lost in the rounding of the penalty.
constexpr int kMostRaises = 14;
constexpr int kCrawlingSteps = 20;

}  // namespace

AugmentedModel::AugmentedModel(Context& context, double first_radius)
    : context_(context),
      first_radius_(first_radius),
      lagrangian_(context),
      solver_(lagrangian_.limits(),
              std::make_unique<ScaledSubproblem>(make_step_solver(StepKind::lanczos, kStepAccuracy)),
              ProjectedSearch::Effort::thorough),
      trial_(context.iterate),
      step_(lagrangian_.size()) {
  constexpr double kInfeasibilityRange = 10;
  refresh();
  first_slope_ = slope_;
  largest_infeasibility_ =
      kInfeasibilityRange * std::max(1.0, lagrangian_.infeasibility(context.iterate.point));
}

void AugmentedModel::refresh() {
  const Point& point = context_.iterate.point;
  lagrangian_.linearize();
  errors_ = {point.cost, point.violation, context_.kkt.measure(context_.iterate)};
  errors_.merit = lagrangian_.value(point);
  slope_ = 0;
  for (Index j = 0; j < context_.problem.n; ++j) {
    const double slope = lagrangian_.gradient()[j];
    if (!context_.problem.bounds.blocks(j, point.x[j], slope)) slope_ = std::max(slope_, std::abs(slope));
  }
  is_posed_ = false;
}

double AugmentedModel::first_radius() {
  constexpr double kRadiiInStart = 10;
  return first_radius_ > 0 ? first_radius_ : std::max(1.0, norm(context_.iterate.point.x) / kRadiiInStart);
}

Step AugmentedModel::propose(double radius) {
  constexpr double kLoosestForcing = 0.01;
  if (!is_posed_) {
    lagrangian_.evaluate_hessian();
    const double forcing = std::min(kLoosestForcing, std::sqrt(slope_ / std::max(1.0, first_slope_)));
    solver_.pose({.hessian = &lagrangian_,
                  .gradient = lagrangian_.gradient(),
                  .forcing = forcing,
                  .position = lagrangian_.position(),
                  .checkpoint = &context_.checkpoint});
    is_posed_ = true;
  }
  Step step = solver_.solve(Region::ball(radius), step_);
  step.slope = dot(lagrangian_.gradient(), step_);
  const View x = context_.iterate.point.x;
  context_.problem.bounds.move(x, 1, View(step_).first(x.size()), trial_.point.x);
  // In a region of a few ulps, rounding would pass for a good ratio.
  constexpr double kLeastUlps = 100;
  const bool has_collapsed = step.on_boundary && radius <= kLeastUlps * kEpsilon * norm(x);
  return has_collapsed || std::ranges::equal(x, trial_.point.x) ? Step{} : step;
}

// With too small a penalty, the merit may fall without end away from the constraints.
double AugmentedModel::try_step(double fraction) {
  const View x = context_.iterate.point.x;
  context_.problem.bounds.move(x, fraction, View(step_).first(x.size()), trial_.point.x);
  has_strayed_ = false;
  if (!context_.evaluator.evaluate(trial_.point)) return -kInfinity;
  const double decrease = merit() - lagrangian_.value(trial_.point);
  has_strayed_ = decrease > 0 && lagrangian_.infeasibility(trial_.point) > largest_infeasibility_ &&
                 !context_.progress.is_unbounded(trial_.point);
  return has_strayed_ ? -kInfinity : decrease;
}

bool AugmentedModel::accept() {
  if (!context_.first.evaluate(trial_)) return false;
  swap(context_.iterate, trial_);
  const double before = merit();
  refresh();
  if (context_.progress.is_converged(errors_)) return true;
  if (is_nearly_minimized(before - merit())) {
    revise();
  } else if (++steps_since_revision_ >= kCrawlingSteps) {
    relax();
  }
  return true;
}

void AugmentedModel::reject() {
  if (!has_strayed_ || raises_ >= kMostRaises) return;
  raise_penalties();
  refresh();
}

// New multipliers change the gradient by about as much as they change themselves, so there is no use in
// making it much smaller than that first. The last step's decrease guards against a slope that is small only
// by scale.
bool AugmentedModel::is_nearly_minimized(double decrease) const {
  constexpr double kShare = 0.1;
  return slope_ <= kShare * lagrangian_.multiplier_change() &&
         decrease <= kShare * lagrangian_.penalty_term(context_.iterate.point) + rounding_level(merit());
}

// A large penalty makes a narrow curved valley of the constraints, along which steps are short.
void AugmentedModel::relax() {
  constexpr int kMostRelaxations = 10;
  steps_since_revision_ = 0;
  if (relaxations_++ >= kMostRelaxations) return;
  --raises_;
  lagrangian_.scale_penalties(1 / kPenaltyGrowth);
  revised_infeasibility_ = kInfinity;
  context_.progress.reset_stagnation();
  refresh();
}

void AugmentedModel::raise_penalties() {
  ++raises_;
  lagrangian_.scale_penalties(kPenaltyGrowth);
  context_.progress.reset_stagnation();
}

// Adopts the estimate of the multipliers, and raises the penalties unless the infeasibility falls fast
// enough. False once they can rise no more: the merit is then the violation alone, to be minimized as it
// stands.
bool AugmentedModel::revise() {
  constexpr double kWantedShare = 0.25;
  const double infeasibility = lagrangian_.infeasibility(context_.iterate.point);
  const bool is_slow = infeasibility > kWantedShare * revised_infeasibility_ && !context_.is_feasible();
  if (is_slow && raises_ >= kMostRaises) return false;
  lagrangian_.adopt_estimate();
  if (infeasibility < kWantedShare * revised_infeasibility_) context_.progress.reset_stagnation();
  revised_infeasibility_ = infeasibility;
  steps_since_revision_ = 0;
  if (is_slow) raise_penalties();
  refresh();
  return true;
}

bool AugmentedModel::refine() {
  if (!context_.first.refine_differences(context_.iterate)) return false;
  refresh();
  return true;
}

bool AugmentedModel::restore() {
  constexpr int kMostRestorations = 30;
  return !context_.progress.is_converged(errors_) && restorations_++ < kMostRestorations && revise();
}

}  // namespace cordon
