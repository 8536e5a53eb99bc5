#include "methods/interior/barrier_problem.hpp"

namespace cordon {
namespace {

KktFactorMaker factor_maker(Storage storage, const LinearSolver* solver) {
  if (solver != nullptr)
    return [solver](const SymmetricMatrix& matrix, Index) { return make_user_kkt_factor(*solver, matrix); };
  return storage == Storage::dense    ? make_dense_kkt_factor
         : storage == Storage::sparse ? make_sparse_kkt_factor
                                      : make_kkt_factor;
}

LagrangianHessian::Sources curvature_sources(const Problem& problem, const InteriorSettings& settings) {
  using Secants = LagrangianHessian::Secants;
  // Beside a Gauss-Newton matrix, an approximation starts small, so that it does not damp the first steps.
  constexpr double kFirstScaleBesideResiduals = 1e-4;
  CurvatureKind kind = settings.curvature;
  if (kind == CurvatureKind::automatic) {
    const bool is_small = problem.n <= kFewVariables;
    const bool is_given = problem.has_hessian() || (is_small && problem.has_hessian_products());
    kind = is_given ? CurvatureKind::exact : is_small ? CurvatureKind::bfgs : CurvatureKind::lbfgs;
  }
  if (kind == CurvatureKind::exact)
    return {problem.residuals.hessian.values ? ResidualCurvature::included : ResidualCurvature::omitted};
  return {.secants = kind == CurvatureKind::bfgs    ? Secants::bfgs
                     : kind == CurvatureKind::sr1   ? Secants::sr1
                     : kind == CurvatureKind::lbfgs ? Secants::limited_bfgs
                                                    : Secants::limited_sr1,
          .first_scale = problem.residuals.size > 0 ? kFirstScaleBesideResiduals : 1,
          .memory = settings.memory};
}

}  // namespace

BarrierProblem::BarrierProblem(Context& context, const InteriorSettings& settings)
    : context_(context),
      n_(context.problem.n),

      barrier_(barrier_on_variables_and_slacks(context)),
      curvature_(context, curvature_sources(context.problem, settings)),
      system_(curvature_.parts(), context.iterate.derivatives.constraint_jacobian, barrier_,
              context.checkpoint, factor_maker(context.storage, settings.linear_solver)),
      here_{Vector(barrier_.size()), Vector(context.problem.rows())},
      trial_(here_),
      trial_iterate_(context.iterate),
      gradient_(barrier_.size()),
      multipliers_(context.problem.rows()),
      lagrangian_gradient_(barrier_.size()),
      row_shifts_(context),

      work_(barrier_.size()) {
  copy(context.iterate.point.x, here_.w);
}

double BarrierProblem::least_barrier() const {
  constexpr double kShareOfTolerance = 0.1;
  constexpr double kLeastBarrier = 1e-20;
  // Each product of a gap and its multiplier must meet the tolerance, or be lost in the rounding of the cost,
  // and their sum must meet the certificate's.
  const Certifier& certifier = context_.certifier;
  const Scaling& units = context_.evaluator.scaling();
  double product =
      std::max(certifier.tolerances().optimality / std::max(units.cost, max_norm(units.variables)),
               kEpsilon * std::abs(here_.merits.cost));
  product = std::min(product, certifier.tolerances().optimality);
  // Without rows the test is on the lesser factor, and at a weakly active bound both are the root of mu.
  if (context_.problem.rows() == 0) product = std::min(product, square(errors_.stationarity));
  if (certifier.allowed_gap() > 0)
    product = std::min(product, certifier.allowed_gap() / std::max<Index>(1, barrier_.side_count()));
  return std::max(kLeastBarrier, kShareOfTolerance * product);
}

void BarrierProblem::measure(const Point& point, Place& place) const {
  double infeasibility = 0;
  for (Index i = 0; i < std::ssize(multipliers_); ++i) {
    const double value = point.constraints[i] - row_shifts_[i];
    double& slack = place.w[n_ + i];
    // Moving a slack towards its row's value costs nothing where that also lowers the barrier.
    if (!is_quadratic_) slack = barrier_.further_inside(n_ + i, slack, value);
    place.residual[i] = value - slack;
    infeasibility += std::abs(place.residual[i]);
  }
  place.merits = {point.cost, barrier_.value(place.w), infeasibility};
}

const Merits& BarrierProblem::try_step(View step, double fraction) {
  combine(trial_.w, 1, here_.w, fraction, step);
  const Span x = Span(trial_.w).first(n_);
  context_.problem.bounds.project(x);
  copy(x, trial_iterate_.point.x);
  trial_.merits = {};
  if (context_.evaluator.evaluate(trial_iterate_.point)) measure(trial_iterate_.point, trial_);
  return trial_.merits;
}

void BarrierProblem::move_to_trial() {
  swap(context_.iterate, trial_iterate_);
  std::swap(here_, trial_);
}

bool BarrierProblem::accept(View multiplier_step, double fraction) {
  if (!context_.first.evaluate(trial_iterate_)) return false;
  is_quadratic_ = is_quadratic_ && is_step_quadratic(context_.iterate, trial_iterate_);
  move_to_trial();
  if (!multiplier_step.empty()) add_scaled(multipliers_, fraction, multiplier_step);
  refresh();
  curvature_.learn(trial_iterate_, context_.iterate, {1, {}, multipliers_});
  return true;
}

bool BarrierProblem::follow_ray(View step) {
  constexpr double kSuspectLength = 1e7;
  constexpr double kLeastShareOfRay = 1e-6;
  constexpr double kOvershoot = 10;
  const double length = max_norm(step);
  if (length < kSuspectLength || !context_.is_feasible()) return false;
  for (Index j = 0; j < barrier_.size(); ++j)
    work_[j] = std::abs(step[j]) < kLeastShareOfRay * length ? 0 : step[j];
  const double wanted_fall = here_.merits.cost - context_.progress.lowest_cost();
  const double slope = dot(gradient_, work_);
  if (!(slope < 0)) return false;
  const double multiple = kOvershoot * std::max(wanted_fall / -slope, 1 / (kEpsilon * length));
  if (!(multiple > 1) || std::isinf(multiple)) return false;
  scale(work_, multiple);
  const Point& trial = trial_iterate_.point;
  return barrier_.longest_primal(work_, 1) == 1 && try_step(work_, 1).has_value() &&
         context_.progress.is_unbounded(trial) && accept();
}

RowShifts::Review BarrierProblem::review_shifts() {
  constexpr double kNearLeast = 10;
  const RowShifts::Review review = row_shifts_.review(
      here_.residual, here_.merits.infeasibility, barrier_.mean_product() <= kNearLeast * least_barrier());
  if (review == RowShifts::Review::changed) {
    measure(context_.iterate.point, here_);
    barrier_.move_to(here_.w);
  }
  return review;
}

void BarrierProblem::refresh() {
  barrier_.move_to(here_.w);
  publish_multipliers();
  copy(context_.kkt.cost_gradient(), gradient_);
}

// As far as can be told: an objective may be given only because a modelling language asks for one.
bool BarrierProblem::is_cost_constant() {
  if (context_.problem.residuals.size > 0) return false;
  has_seen_slope_ = has_seen_slope_ || max_norm(context_.iterate.derivatives.gradient) > 0;
  return !context_.problem.objective.is_given() || (!has_seen_slope_ && context_.progress.iterations() > 0);
}

// Under a constant cost, zero multipliers certify any feasible point.
void BarrierProblem::publish_multipliers() {
  Iterate& iterate = context_.iterate;
  const bool are_withheld = is_cost_constant();
  iterate.constraint_multipliers.resize(multipliers_.size());
  assign_scaled(iterate.constraint_multipliers, are_withheld ? 0 : 1, multipliers_);
  errors_ = {iterate.point.cost, iterate.point.violation, context_.kkt.measure(iterate)};
  copy(context_.kkt.gradient(), lagrangian_gradient_);
  assign_scaled(Span(lagrangian_gradient_).subspan(n_), -1, iterate.constraint_multipliers);
  are_withheld ? system_.add_transposed(multipliers_, lagrangian_gradient_)
               : barrier_.clear_fixed(lagrangian_gradient_);
}

KktErrors BarrierProblem::errors() const {
  KktErrors errors = errors_;
  if (!multipliers_.empty() && max_norm(gradient_) > 0) errors.duality_gap = barrier_.duality_gap();
  return errors;
}

void BarrierProblem::set_multipliers(View multipliers) {
  copy(multipliers, multipliers_);
  publish_multipliers();
}

// Wächter and Biegler (2006), section 3.6.
void BarrierProblem::estimate_multipliers() {
  constexpr double kLargestPlausible = 1e3;
  constexpr double kRegularization = 1e-10;
  constexpr double kAccuracy = 1e-6;  // they only weigh the first Hessian
  copy(gradient_, work_);
  barrier_.add_multipliers(work_);
  const Vector ones(barrier_.size(), 1);
  PrimalDualStep projection;
  const bool is_plausible =
      system_.factor({.curvature = ones, .dual_regularization = kRegularization, .has_hessian = false}) ==
          KktInertia::right &&
      system_.solve(work_, {}, projection, kAccuracy) < 1 && max_norm(projection.rows) <= kLargestPlausible;
  if (!is_plausible) projection.rows.assign(multipliers_.size(), 0);
  set_multipliers(projection.rows);
}

void BarrierProblem::evaluate_hessian() {
  if (!is_quadratic_) curvature_.evaluate({1, {}, multipliers_});
}

void BarrierProblem::evaluate_row_hessian(View weights) { curvature_.evaluate({0, {}, weights}); }

}  // namespace cordon
