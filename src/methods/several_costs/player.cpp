#include "methods/several_costs/player.hpp"

#include "subproblem/step_solvers.hpp"

namespace cordon {

Player::Player(Context& context, Index residual, double weight, Indices variables)
    : context_(context),
      residual_(residual),
      weight_(weight),
      variables_(std::move(variables)),
      solver_(bounds_,
              std::make_unique<ScaledSubproblem>(make_step_solver(StepKind::automatic, kStepAccuracy)),
              ProjectedSearch::Effort::thorough),
      curvature_finder_(make_step_solver(StepKind::automatic, kStepAccuracy)) {
  const Index size = std::ssize(variables_);
  for (Vector* vector : {&x_, &gradient_, &escape_, &step_}) vector->resize(size);
  Vector lower;
  Vector upper;
  for (const Index j : variables_) {
    lower.push_back(context.problem.bounds.lower(j));
    upper.push_back(context.problem.bounds.upper(j));
  }
  bounds_ = Box(size, lower.data(), upper.data());
  require_dense_memory(size, size, 2);
  hessian_ = SymmetricMatrix(DenseMatrix(size, size));
}

void Player::evaluate_hessian(HessianProducts& products) {
  Vector weights(context_.problem.residuals.size);
  weights[residual_] = weight_;
  products.move_to(context_.iterate, {0, weights, {}});
  Vector axis(context_.problem.n);
  Vector column(context_.problem.n);
  for (Index k = 0; k < hessian_.size(); ++k) {
    axis[variables_[k]] = 1;
    products.apply(axis, column);
    axis[variables_[k]] = 0;
    for (Index i = k; i < hessian_.size(); ++i) hessian_.dense()(i, k) = column[variables_[i]];
  }
}

double Player::survey(HessianProducts& products, double stationarity) {
  for (std::size_t k = 0; k < variables_.size(); ++k) {
    x_[k] = context_.iterate.point.x[variables_[k]];
    gradient_[k] = context_.kkt.gradient()[variables_[k]];
    step_[k] = bounds_.blocks(static_cast<Index>(k), x_[k], gradient_[k]) ? 0 : gradient_[k];
  }
  slope_ = norm(step_);
  if (multiple_ == 0 && slope_ > 0) multiple_ = std::min(kHuge, std::max(1.0, norm(x_)) / slope_);
  evaluate_hessian(products);
  factor_.factor(hessian_.dense());
  const QuadraticModel model{
      .hessian = &hessian_, .gradient = gradient_, .position = x_, .checkpoint = &context_.checkpoint};
  solver_.pose(model);

  escape_gain_ = 0;
  SaddleEscape escape(bounds_, curvature_finder_);
  if (!escape.find(model, saddle_threshold(stationarity), context_.certifier.tolerances().optimality))
    return 0;
  for (Step step; (step = escape.propose(escape_)).decrease > noise();) {
    if (const double gain = gain_from(escape_); gain >= step.decrease / 2) return escape_gain_ = gain;
  }
  return 0;
}

double Player::propose() {
  fill(step_, 0);
  predicted_ = radius() > 0 ? std::max(0.0, solver_.solve(Region::ball(radius()), step_).decrease) : 0;
  if (escape_gain_ > predicted_) {
    step_ = escape_;
    predicted_ = escape_gain_;
  }
  return predicted_;
}

double Player::gain_from(View step) {
  const Point& point = context_.iterate.point;
  assign(trial_.x, point.x);
  Vector moved(step.size());
  bounds_.move(x_, 1, step, moved);
  for (std::size_t k = 0; k < variables_.size(); ++k) trial_.x[variables_[k]] = moved[k];
  return context_.evaluator.evaluate(trial_)
             ? weight_ * (point.residuals[residual_] - trial_.residuals[residual_])
             : -kInfinity;
}

double Player::try_alone() {
  const double gain = predicted_ > noise() ? gain_from(step_) : predicted_;
  ratio_ = predicted_ > 0 ? gain / predicted_ : 1;
  if (ratio_ >= kLeastRatio) return gain;
  resize(0.5);
  fill(step_, 0);
  return 0;
}

void Player::add_step(Span step) const {
  for (std::size_t k = 0; k < variables_.size(); ++k) step[variables_[k]] += step_[k];
}

// Where the cost is linear, the region stands in for a curvature.
void Player::whiten(Span gradient) {
  Vector own(variables_.size());
  for (std::size_t k = 0; k < own.size(); ++k) own[k] = gradient[variables_[k]];
  factor_.solve_with_factor(own);
  const double largest = max_norm(factor_.eigenvalues());
  const double floor = largest > 0 ? std::sqrt(kEpsilon) * largest : multiple_ > 0 ? 1 / multiple_ : 1;
  for (std::size_t k = 0; k < own.size(); ++k)
    gradient[variables_[k]] = own[k] / std::sqrt(std::max(std::abs(factor_.eigenvalues()[k]), floor));
}

void Player::resize(double factor) {
  constexpr double kPoorRatio = 0.25;
  if (step_length() == 0 || slope_ == 0) return;
  if (ratio_ < kPoorRatio) factor = std::min(1.0, factor) / 2;
  const double used = std::min(multiple_, step_length() / slope_);
  multiple_ = std::min(kHuge, factor < 1 ? factor * used : std::max(multiple_, factor * used));
  escape_gain_ = 0;
}

}  // namespace cordon
