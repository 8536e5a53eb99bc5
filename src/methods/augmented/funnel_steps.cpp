#include "methods/augmented/funnel_steps.hpp"

#include "subproblem/step_solvers.hpp"

namespace cordon {
namespace {

// A small matrix of rows costs less to factor than Lanczos steps on its square do.
bool affords_factors(const Problem& problem) {
  return !problem.constraints.has_only_products() && problem.n + problem.rows() <= 2 * kFewVariables;
}

std::unique_ptr<Subproblem> make_solver(bool is_factored) {
  return make_step_solver(is_factored ? StepKind::exact : StepKind::lanczos, kStepAccuracy);
}

}  // namespace

void FunnelSteps::Hessian::apply(View v, Span out) const {
  assign_scaled(out, shift, v);
  if (curvature_ != nullptr) curvature_->apply(v.first(curvature_->size()), out.first(curvature_->size()));
  rows_.add_normal_product(penalties, v, out);
}

FunnelSteps::FunnelSteps(Context& context)
    : context_(context),
      rows_(context),
      curvature_(context),
      is_factored_(affords_factors(context.problem)),
      face_solver_(make_solver(is_factored_)),
      box_solver_(rows_.limits(), std::make_unique<ScaledSubproblem>(make_solver(is_factored_)),
                  ProjectedSearch::Effort::thorough) {
  for (Vector* vector : {&position_, &cost_gradient_, &step_, &gradient_, &middle_, &tangential_, &free_})
    vector->resize(rows_.size());
  for (Vector* vector : {&residuals_, &linearized_, &leak_}) vector->resize(context.problem.rows());
  product_.resize(context.problem.n);
}

void FunnelSteps::linearize(double forcing) {
  constexpr double kPenaltyPerSlope = 100;
  const Point& point = context_.iterate.point;
  const Index n = context_.problem.n;
  forcing_ = forcing;
  copy(point.x, position_);
  copy(point.constraints, Span(position_).subspan(n));
  rows_.limits().project(position_);
  combine(residuals_, 1, point.constraints, -1, View(position_).subspan(n));
  copy(context_.kkt.cost_gradient(), cost_gradient_);
  first_multipliers_ = context_.iterate.constraint_multipliers;
  curvature_.evaluate(first_multipliers_);
  for (Index j = 0; j < rows_.size(); ++j) {
    const double slope = j < n ? context_.kkt.gradient()[j] : -first_multipliers_[j - n];
    free_[j] = rows_.limits().blocks(j, position_[j], slope) || (j >= n && residuals_[j - n] != 0) ? 0 : 1;
  }
  // Rounding would otherwise send the normal step along the null space.
  normal_hessian_.shift = 1e3 * kEpsilon * square(max_norm(context_.certifier.row_slopes()));
  if (penalty_ == 0) penalty_ = first_penalty_ = kPenaltyPerSlope * std::max(1.0, max_norm(cost_gradient_));
}

Step FunnelSteps::minimize(const Hessian& hessian, Within within, View position, double radius, Span step) {
  Subproblem& solver = within == Within::face ? static_cast<Subproblem&>(face_solver_) : box_solver_;
  solver.pose(
      {.hessian = is_factored_ ? &stored_.of(hessian) : static_cast<const SymmetricOperator*>(&hessian),
       .gradient = gradient_,
       .forcing = is_factored_ ? 0 : forcing_,
       .scales = within == Within::face ? View(free_) : View(),
       .position = position,
       .checkpoint = &context_.checkpoint});
  const Step found = solver.solve(Region::ball(radius), step);
  if (found.decrease > 0 && all_finite(step)) return found;
  fill(step, 0);
  return {};
}

// True if that changes it.
bool FunnelSteps::clip(View position, Span step) {
  const double length = norm(step);
  rows_.limits().clip_step(position, step);
  return norm(step) < length;
}

double FunnelSteps::find_normal(double radius) {
  fill(step_, 0);
  linearized_ = residuals_;
  multipliers_ = first_multipliers_;
  if (violation() == 0) return 0;
  fill(gradient_, 0);
  rows_.add_transposed(residuals_, gradient_);
  for (const Within within : {Within::face, Within::box}) {
    if (within == Within::face && is_factored_) continue;
    minimize(normal_hessian_, within, position_, radius, step_);
    clip(position_, step_);
    rows_.multiply(step_, linearized_);
    add_scaled(linearized_, 1, residuals_);
    if (linearized_violation() <= violation() / 2) break;
  }
  return norm(step_);
}

void FunnelSteps::add_curvature(View step, Span out) {
  curvature_.apply(step.first(product_.size()), product_);
  add_scaled(out.first(product_.size()), 1, product_);
}

// The method of multipliers, on a quadratic program. A smaller penalty makes each solve cheaper.
double FunnelSteps::solve_tangential(Within within, double radius, double most_leak) {
  constexpr int kMostRounds = 8;
  constexpr double kGrowth = 10;
  constexpr double kMostGrowth = 1e10;
  multipliers_ = first_multipliers_;
  for (int round = 1;; ++round) {
    gradient_ = middle_gradient_;
    rows_.add_transposed(multipliers_, gradient_);
    tangential_hessian_.penalties.assign(leak_.size(), penalty_);
    const double decrease = minimize(tangential_hessian_, within, middle_, radius, tangential_).decrease;
    rows_.multiply(tangential_, leak_);
    add_scaled(multipliers_, penalty_, leak_);
    const double length = norm(tangential_);
    const double allowed = std::max(most_leak, 0.01 * length * std::min(1.0, length));
    if (round == 1 && norm(leak_) < allowed / square(kGrowth))
      penalty_ = std::max(first_penalty_, penalty_ / 2);
    if (norm(leak_) <= allowed || round == kMostRounds) return decrease;
    penalty_ = std::min(kGrowth * penalty_, kMostGrowth * first_penalty_);
  }
}

double FunnelSteps::add_tangential(double radius, double most_leak, double ceiling) {
  const Index n = context_.problem.n;
  rows_.limits().move(position_, 1, step_, middle_);
  middle_gradient_ = cost_gradient_;
  add_curvature(step_, middle_gradient_);
  double decrease = is_factored_ ? 0 : solve_tangential(Within::face, radius, most_leak);
  if (decrease > 0 && clip(middle_, tangential_)) {
    rows_.multiply(tangential_, leak_);
    assign_scaled(gradient_, 2, middle_gradient_);
    add_curvature(tangential_, gradient_);
    const double kept = -dot(gradient_, tangential_) / 2;
    decrease = linearized_violation() + norm(leak_) <= ceiling && kept >= decrease / 2
                   ? std::min(kept, decrease)
                   : 0;
  }
  if (decrease == 0) decrease = solve_tangential(Within::box, radius, most_leak);
  add_scaled(step_, 1, tangential_);
  add_scaled(linearized_, 1, leak_);
  // A row has a multiplier only if its slack ends on the limit of that sign.
  rows_.limits().move(middle_, 1, tangential_, middle_);
  for (Index i = 0; i < std::ssize(multipliers_); ++i) {
    if (!rows_.limits().blocks(n + i, middle_[n + i], -multipliers_[i])) multipliers_[i] = 0;
  }
  return decrease;
}

double FunnelSteps::cost_decrease() {
  assign_scaled(gradient_, 2, cost_gradient_);
  add_curvature(step_, gradient_);
  return -dot(gradient_, step_) / 2;
}

double FunnelSteps::price_of_curvature(const Point& end) const {
  const Index n = context_.problem.n;
  double price = 0;
  for (Index i = 0; i < std::ssize(linearized_); ++i)
    price += first_multipliers_[i] * (end.constraints[i] - position_[n + i] - step_[n + i] - linearized_[i]);
  return price;
}

}  // namespace cordon
