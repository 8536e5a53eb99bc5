#include "solve/analysis/optimality_system.hpp"

#include <numeric>

#include "problem/derivatives/pattern_discovery.hpp"

namespace cordon {
namespace {

// A solve that leaves this share of its right side has met a singular matrix.
constexpr double kUnsolvedShare = 1e-5;

// A large Hessian without a pattern would take n gradients, and n^2 numbers.
std::optional<Layout> pattern_to_difference(Context& context) {
  const Problem& problem = context.problem;
  const bool has_layouts =
      problem.has_hessian() && (problem.residuals.size == 0 || problem.residuals.hessian.layout);
  if (has_layouts || problem.n <= kFewVariables || context.first.differences() != nullptr)
    return std::nullopt;
  HessianProducts products(context.evaluator, context.first, ResidualCurvature::included);
  products.move_to(context.iterate, context.kkt.weights());
  return discover_pattern(products);
}

}  // namespace

OptimalitySystem::OptimalitySystem(Context& context)
    : context_(context),
      n_(context.problem.n),
      matrix_(context.evaluator, context.first, context.storage, ResidualCurvature::included,
              pattern_to_difference(context)),
      hessian_(n_),
      work_(n_ + context.problem.rows()),
      product_(work_.size()) {
  evaluate_hessian();
  hold_active_limits();
  factor();
}

void OptimalitySystem::evaluate_hessian() {
  const Iterate& iterate = context_.iterate;
  const Weights& weights = context_.kkt.weights();
  const auto size = [&](Index j) { return std::max(1.0, std::abs(iterate.point.x[j])); };
  curvatures_.resize(n_);
  if (const Matrix& jacobian = iterate.derivatives.residual_jacobian; jacobian.rows() > 0) {
    loss_curvatures_.resize(jacobian.rows());
    context_.problem.loss().curvatures(iterate.point.residuals, loss_curvatures_);
    hessian_.terms.push_back({&jacobian, loss_curvatures_});
    jacobian.for_each([&](Index i, Index j, Index slot) {
      curvatures_[j] += std::abs(loss_curvatures_[i]) * square(jacobian.values()[slot]);
    });
  }
  // The noise of a difference follows the terms of the Lagrangian, even along a variable in which it is
  // linear.
  Vector others = curvatures_;
  const double terms = std::abs(iterate.point.cost) + sum_of_terms(iterate.derivatives.constraint_jacobian,
                                                                   iterate.point.x, weights.constraints);
  for (Index j = 0; j < n_; ++j) others[j] += terms / square(size(j));
  if (!matrix_.evaluate_finely(iterate, weights, others))
    fail(Fault::callback, "the second derivatives are undefined at the solution");
  hessian_.matrix = &matrix_.matrix();
  for (Index j = 0; j < n_; ++j) curvatures_[j] += std::abs(matrix_.matrix().diagonal(j));

  // A variable without curvature of its own borrows the others' mean, or else takes a slope over its size.
  const double least_share = matrix_.is_differenced() ? 1e-6 : 1e-10;
  const double mean = std::accumulate(curvatures_.begin(), curvatures_.end(), 0.0) / static_cast<double>(n_);
  const double slope = max_norm(context_.kkt.cost_gradient());
  for (Index j = 0; j < n_; ++j) {
    const double borrowed = std::max(mean, slope / size(j));
    if (curvatures_[j] <= least_share * slope / size(j)) curvatures_[j] = borrowed > 0 ? borrowed : 1;
  }
}

void OptimalitySystem::hold_active_limits() {
  active_ = find_active_limits(context_, curvatures_);
  List<bool> held;
  for (const LimitActivity bound : active_.bounds) held.push_back(bound == LimitActivity::strong);
  active_rows_ = context_.iterate.derivatives.constraint_jacobian;
  compliances_.resize(active_rows_.rows());
  active_rows_.for_each([&, values = active_rows_.values()](Index i, Index j, Index slot) {
    if (active_.rows[i] != LimitActivity::strong) values[slot] = 0;
    compliances_[i] += square(values[slot]) / curvatures_[j];
  });
  system_.emplace(hessian_, active_rows_, held);
}

KktInertia OptimalitySystem::factor_with(double primal_share, double dual_share) {
  assign_scaled(Span(work_).first(n_), primal_share, curvatures_);
  for (std::size_t i = 0; i < compliances_.size(); ++i)
    work_[n_ + i] = active_.rows[i] == LimitActivity::strong
                        ? dual_share * (compliances_[i] > 0 ? compliances_[i] : 1)
                        : 1;
  return system_->factor(work_);
}

// The inertia cannot tell a singular matrix from its neighbours, but one step of inverse iteration can. A
// right side among the rows alone is solvable whatever H is, and one among the variables whatever J is.
void OptimalitySystem::factor() {
  constexpr double kDualShare = 1e-10;
  constexpr double kShareOfRounding = 1e-13;
  const double least_share = matrix_.is_differenced() ? 1e-7 : kShareOfRounding;
  bool is_right = factor_with(0, 0) == KktInertia::right;
  has_dependent_rows_ = !compliances_.empty() && (!is_right || are_rows_dependent());
  if (has_dependent_rows_) is_right = factor_with(0, kDualShare) == KktInertia::right;
  constexpr double kClearlyNegative = 1e-5;
  if (!is_right && factor_with(kClearlyNegative, kDualShare) != KktInertia::right)
    fail(Fault::indefinite,
         "the reduced Hessian has a negative eigenvalue, so the solution is no strict minimizer");
  if (const std::optional<Index> flat = find_flat_variable(is_right ? least_share : kInfinity)) {
    fail(Fault::indefinite,
         "the reduced Hessian is singular: the cost is flat along a direction that moves variable ", *flat,
         ", counting from 0, the most; fix that variable, or add data or a prior");
  }
}

bool OptimalitySystem::are_rows_dependent() {
  constexpr double kLeastShare = 1e-13;
  fill_scrambled(work_);
  fill(Span(work_).first(n_), 0);
  for (std::size_t i = 0; i < compliances_.size(); ++i) work_[n_ + i] *= std::sqrt(compliances_[i]);
  copy(work_, product_);
  const double residual = system_->solve(work_);
  double length = 0;
  for (std::size_t i = 0; i < compliances_.size(); ++i) length += compliances_[i] * square(work_[n_ + i]);
  return !(residual <= kUnsolvedShare) || std::abs(dot(work_, product_)) < kLeastShare * length;
}

// By the Rayleigh quotient of the reduced Hessian, relative to the diagonal.
std::optional<Index> OptimalitySystem::find_flat_variable(double least_share) {
  fill_scrambled(work_);
  fill(Span(work_).subspan(n_), 0);
  for (Index j = 0; j < n_; ++j) work_[j] *= std::sqrt(curvatures_[j]);
  copy(work_, product_);
  const double residual = system_->solve(work_);
  const double curvature = std::abs(dot(work_, product_));
  for (Index j = 0; j < n_; ++j) product_[j] = curvatures_[j] * square(work_[j]);
  const View shares = View(product_).first(n_);
  const double length = std::accumulate(shares.begin(), shares.end(), 0.0);
  if (residual <= kUnsolvedShare && curvature >= least_share * length) return std::nullopt;
  return std::ranges::max_element(shares) - shares.begin();
}

// The variables on their bounds are known, and go to the right side.
void OptimalitySystem::solve(KktVector& b) {
  constexpr double kAccuracy = 1e-10;
  const Scaling& units = context_.evaluator.scaling();
  const Span x = Span(work_).first(n_);
  const Span y = Span(work_).subspan(n_);
  const Span product = Span(product_).first(n_);
  for (Index j = 0; j < n_; ++j) {
    x[j] = b.variables[j] *= units.variable(j) / units.cost;
    b.bounds[j] = active_.bounds[j] == LimitActivity::strong ? b.bounds[j] / units.variable(j) : 0;
  }
  for (Index i = 0; i < std::ssize(y); ++i)
    y[i] = active_.rows[i] == LimitActivity::strong ? b.rows[i] / units.row(i) : 0;
  if (max_norm(b.bounds) > 0) {
    hessian_.apply(b.bounds, product);
    add_scaled(x, -1, product);
    if (!y.empty()) active_rows_.apply(b.bounds, b.rows), add_scaled(y, -1, b.rows);
  }
  system_->solve(work_, kAccuracy);
  add_scaled(x, 1, b.bounds);

  fill(b.bounds, 0);
  if (std::ranges::count(active_.bounds, LimitActivity::strong) > 0) {
    hessian_.apply(x, product);
    combine(b.bounds, 1, b.variables, -1, product);
    if (!y.empty()) active_rows_.apply_transposed(y, product), add_scaled(b.bounds, -1, product);
  }
  for (Index j = 0; j < n_; ++j) {
    b.variables[j] = x[j] * units.variable(j);
    b.bounds[j] = active_.bounds[j] != LimitActivity::strong ? 0
                  : knows(j)                                 ? b.bounds[j] * units.cost / units.variable(j)
                                                             : kNaN;
  }
  for (Index i = 0; i < std::ssize(y); ++i) b.rows[i] = y[i] * units.cost / units.row(i);
}

}  // namespace cordon
