#include "methods/least_squares/linearized_fit.hpp"

#include <utility>

#include "problem/groups/grouped_functions.hpp"
#include "subproblem/scaled_subproblem.hpp"

namespace cordon {
namespace {

// J'J is left unformed when J is only products, when it is far larger than a wide J, and when the curvature
// of a large f would have to be differenced into a dense matrix. On manifolds that curvature is only
// products, and so is a J without tangent bases.
bool forms_normal_matrix(const Context& context, const FitSettings& settings) {
  constexpr Index kLargestAlwaysFormed = 300;
  const Problem& problem = context.problem;
  if (problem.residuals.has_only_products() || context.iterate.derivatives.residual_jacobian.is_in_blocks())
    return false;
  if (!problem.manifolds.empty() && (problem.objective.is_given() || !problem.manifolds.are_small()))
    return false;
  if (problem.n <= kLargestAlwaysFormed || settings.residual_model > ResidualModel::exact) return true;
  const bool is_wide =
      context.iterate.derivatives.residual_jacobian.is_dense() && 4 * problem.residuals.size < problem.n;
  return !is_wide && problem.has_hessian();
}

// Long rows fill J'J and its factor, so conjugate gradients get the first chance.
bool tries_products_first(const Context& context, const FitSettings& settings) {
  constexpr double kDearToForm = 12;
  constexpr Index kLeastSize = 1000;
  const Matrix& jacobian = context.iterate.derivatives.residual_jacobian;
  return settings.step == StepKind::automatic && context.problem.n >= kLeastSize && !jacobian.is_dense() &&
         products_to_form(jacobian.sparse().pattern()) >= kDearToForm;
}

}  // namespace

LinearizedFit::LinearizedFit(Context& context, const FitSettings& settings)
    : context_(context),
      step_kind_(settings.step),
      bound_handling_(context.problem.bounds.has_limits() ? settings.bounds : BoundHandling::projected),
      may_form_(forms_normal_matrix(context, settings)),
      scaling_(context.problem.residuals.has_only_products() ||
                       (settings.scaling == ColumnScaling::automatic && !context.problem.scales.empty())
                   ? ColumnScaling::none
                   : settings.scaling),
      terms_(context, settings.residual_model, may_form_),
      hessian_(context.first, context.iterate) {
  workspace_.lay_out(context.problem.n, column_norms_, largest_norms_, scales_, position_, gradient_, scaled_,
                     work_);
  fill(column_norms_, 1);
  fill(scales_, 1);
  if (may_form_ && !tries_products_first(context, settings)) start_forming();
  if (context.iterate.derivatives.residual_jacobian.is_in_blocks())
    blocks_.emplace(hessian_, settings.reduced_solver, context.problem.grouped->evaluator().team());
  make_solver();
}

// A secant term is dense, so J'J stays sparse until that is first used.
void LinearizedFit::start_forming() {
  has_room_for_terms_ = terms_.is_on() || context_.problem.objective.is_given();
  hessian_.start_forming(has_room_for_terms_ ? terms_.pattern() : nullptr);
}

void LinearizedFit::make_solver() {
  if ((blocks_ || hessian_.is_formed()) && bound_handling_ == BoundHandling::projected &&
      (step_kind_ == StepKind::automatic || step_kind_ == StepKind::exact)) {
    auto step = std::make_unique<NormalStep>(hessian_, blocks_ ? &*blocks_ : nullptr);
    normal_step_ = step.get();
    solver_ = std::move(step);
  } else {
    solver_ = std::make_unique<ScaledSubproblem>(make_step_solver(step_kind_, kStepAccuracy));
  }
  face_solver_ = solver_.get();
  if (context_.problem.bounds.has_limits()) {
    using Effort = ProjectedSearch::Effort;
    solver_ = confine(std::move(solver_), scaled_bounds_, bound_handling_,
                      context_.problem.n <= kFewVariables ? Effort::thorough : Effort::light);
  }
}

// Moré's rule lets a parameter that has little effect at the start run far out, onto a plateau. Adding 1 to
// each norm keeps it near.
void LinearizedFit::update_scales() {
  if (context_.problem.residuals.has_only_products()) return;
  const Matrix& jacobian = context_.iterate.derivatives.residual_jacobian;
  const bool is_first = max_norm(largest_norms_) == 0;
  // In estimated units, a move of a few units is taken to matter as much as all the residuals.
  constexpr double kLeastColumn = 0.1;
  if (is_first && !context_.evaluator.scaling().is_identity())
    floor_ = kLeastColumn * norm(context_.iterate.point.residuals);
  find_column_norms(jacobian, column_norms_);
  context_.problem.manifolds.equalize(column_norms_);
  for (Index j = 0; j < context_.problem.n; ++j) {
    largest_norms_[j] = std::max(largest_norms_[j], column_norms_[j]);
    const double size = largest_norms_[j] + (scaling_ == ColumnScaling::automatic ? floor_ : 0);
    if (scaling_ != ColumnScaling::none && size > 1e-150) scales_[j] = 1 / size;
  }
}

// The column of a parameter that recedes, such as the depth of a distant point, falls with the square of its
// size. Held to its first scale, that parameter would crawl.
void LinearizedFit::forget_scales() {
  constexpr double kDecay = 0.5;
  if (scaling_ != ColumnScaling::automatic) return;
  scale(largest_norms_, kDecay);
  floor_ *= kDecay;
}

void LinearizedFit::linearize() {
  constexpr Index kMostProductsPerIterate = 450;
  if (is_linearized_) return;
  const Index products = hessian_.products() - std::exchange(earlier_products_, hessian_.products());
  if (may_form_ && !hessian_.is_formed() && products > kMostProductsPerIterate) {
    start_forming();
    make_solver();
  }
  if (hessian_.is_formed() && terms_.is_on() && !has_room_for_terms_) start_forming();
  update_scales();
  hessian_.assign({terms_.weights(!hessian_.has_dense_rows()), terms_.extra(), scales_, column_norms_});
  if (context_.problem.bounds.has_limits()) {
    scaled_bounds_ = context_.problem.bounds;
    scaled_bounds_.divide(scales_);
  }
  is_linearized_ = true;
}

const SymmetricOperator& LinearizedFit::unscaled_hessian() {
  if (hessian_.is_formed() && !has_room_for_terms_) start_forming();
  fill(work_, 1);
  hessian_.assign({terms_.weights(true), terms_.extra(), work_, column_norms_});
  invalidate();
  return hessian_;
}

void LinearizedFit::pose(View position, View gradient, double forcing) {
  linearize();
  std::ranges::transform(position, scales_, position_.begin(), std::divides<>());
  multiply_entries(gradient_, gradient, scales_);
  solver_->pose({.hessian = &hessian_,
                 .gradient = gradient_,
                 .forcing = forcing,
                 .position = position_,
                 .checkpoint = &context_.checkpoint});
}

// The model is singular across the tangent spaces, where a solve magnifies any rounding.
bool LinearizedFit::make_tangent(Span v) const {
  return blocks_ || context_.first.project(context_.iterate.point.x, context_.iterate.derivatives, v);
}

Step LinearizedFit::solve(View position, const Region& region, Span step) {
  const Step result = solver_->solve(region, scaled_);
  multiply_entries(step, scaled_, scales_);
  if (!make_tangent(step)) return {};
  // A step that reaches a scaled bound must reach the true one exactly.
  const Box& bounds = context_.problem.bounds;
  for (Index j = 0; j < std::ssize(step) && bounds.has_limits(); ++j) {
    if (scaled_[j] <= scaled_bounds_.lower(j) - position_[j]) step[j] = bounds.lower(j) - position[j];
    if (scaled_[j] >= scaled_bounds_.upper(j) - position_[j]) step[j] = bounds.upper(j) - position[j];
  }
  return result;
}

Step LinearizedFit::minimize(const Region& region, double forcing, Span step) {
  const View x = context_.iterate.point.x;
  if (!is_posed_) pose(x, context_.kkt.gradient(), forcing);
  is_posed_ = true;
  return solve(x, region, step);
}

Step LinearizedFit::minimize_from(View position, View gradient, double radius, Span step) {
  constexpr double kTightForcing = 1e-6;
  pose(position, gradient, kTightForcing);
  is_posed_ = false;
  return solve(position, Region::ball(radius), step);
}

bool LinearizedFit::solve_like_last(Span v) {
  multiply_entries(v, v, scales_);
  if (normal_step_ == nullptr || !is_posed_ || !make_tangent(v) || !normal_step_->solve_damped(v))
    return false;
  multiply_entries(v, v, scales_);
  return make_tangent(v);
}

void LinearizedFit::solve_damped(double multiplier, std::span<const Index> held, Span v) {
  constexpr double kVastRadius = 1e100;
  linearize();
  is_posed_ = false;
  multiply_entries(gradient_, v, scales_);
  const Span free = position_;
  fill(free, 1);
  for (const Index j : held) free[j] = 0;
  QuadraticModel model{.hessian = &hessian_,
                       .gradient = gradient_,
                       .forcing = 1e-10,
                       .scales = free,
                       .checkpoint = &context_.checkpoint};
  if (normal_step_ != nullptr) {
    normal_step_->pose(model);
    copy(gradient_, scaled_);
    if (!normal_step_->solve_damped(scaled_, multiplier)) assign_scaled(scaled_, -1, gradient_);
  } else {
    fill(work_, multiplier);
    model.shifts = work_;
    face_solver_->pose(model);
    if (face_solver_->solve(Region::ball(kVastRadius), scaled_).on_boundary)
      assign_scaled(scaled_, -1, gradient_);
  }
  multiply_entries(v, scaled_, scales_);
}

const SymmetricOperator& LinearizedFit::scaled_hessian() {
  linearize();
  return hessian_;
}

Span LinearizedFit::scaled_gradient() {
  linearize();
  multiply_entries(scaled_, context_.kkt.gradient(), scales_);
  return scaled_;
}

View LinearizedFit::scaled_step(View step) {
  linearize();
  std::ranges::transform(step, scales_, scaled_.begin(), std::divides<>());
  return scaled_;
}

double LinearizedFit::largest_column() {
  linearize();
  multiply_entries(scaled_, column_norms_, scales_);
  return max_norm(scaled_);
}

}  // namespace cordon
