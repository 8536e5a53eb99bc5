// The line-search SQP methods for equalities alone.
#include "linalg/factors/indefinite_factor.hpp"
#include "linalg/factors/lu.hpp"
#include "methods/classical_constrained/l1_search.hpp"
#include "methods/classical_constrained/line_search_sqp.hpp"
#include "methods/constrained/linearized_equalities.hpp"

namespace cordon {
namespace {

// Newton's method on the first-order conditions, whose squared residual is the merit. It is drawn to any
// stationary point.
class LagrangeNewton final : public ConstrainedSearch {
 public:
  explicit LagrangeNewton(Context& context)
      : ConstrainedSearch(context, SearchCurvature::exact),
        n_(context.problem.n),
        residual_(n_ + context.problem.rows()),
        newton_step_(residual_.size()),
        system_(std::ssize(residual_), std::ssize(residual_)) {}

  KktErrors errors() override {
    KktErrors errors = local_.errors();
    errors.merit = merit_ =
        squared_residual(local_.point(), context_.iterate.derivatives, local_.multipliers());
    return errors;
  }
  double merit() const override { return merit_; }
  bool restart() override { return false; }

  // (12.1.6)
  Descent propose() override {
    const auto place = [&](const auto& block, Index first_row) {
      block.for_each([&](Index i, Index j, Index slot) { system_(first_row + i, j) = block.values()[slot]; });
    };
    place(hessian(), 0);
    place(local_.jacobian(), n_);
    factor_.factor(system_);
    assign_scaled(newton_step_, -1, residual_);
    factor_.solve(newton_step_);
    copy(View(newton_step_).first(n_), direction_);
    return {.slope = -2 * merit_, .shortest = kEpsilon, .norm = norm(direction_)};
  }

  double value_at(double t) override {
    if (!try_length(t) || local_.trial_derivatives() == nullptr) return kInfinity;
    combine(multipliers_, 1, local_.multipliers(), t, View(newton_step_).subspan(n_));
    return squared_residual(local_.trial(), *local_.trial_derivatives(), multipliers_) - merit_;
  }

 private:
  double squared_residual(const Point& point, const Derivatives& derivatives, View multipliers) {
    context_.first.weighted_gradient(point.x, derivatives, {.constraints = multipliers},
                                     Span(residual_).first(n_));
    for (Index i = 0; i < std::ssize(multipliers); ++i)
      residual_[n_ + i] = local_.excess(i, point.constraints);
    return dot(residual_, residual_);
  }

  Index n_;
  double merit_ = 0;
  Vector residual_;
  Vector newton_step_;
  DenseMatrix system_;
  IndefiniteFactor factor_;
};

// Powell and Yuan (1986): Fletcher's penalty, with multipliers that are interpolated along the step, so that
// its slope needs no second derivatives.
class PowellYuanSearch final : public ConstrainedSearch {
 public:
  PowellYuanSearch(Context& context, SearchCurvature curvature) : ConstrainedSearch(context, curvature) {}

  Descent propose() override {
    program_.linearize(context_.iterate);
    if (!program_.minimize(hessian(), local_.gradient())) return {};
    copy(program_.step(), direction_);
    curvature_along_ = hessian().curvature_along(direction_, work_);
    here_.pose(context_.evaluator.row_limits(), local_.point(), local_.jacobian(), local_.gradient());
    copy(here_.multipliers(), multipliers_);
    Descent found = descent(-(std::abs(curvature_along_) + weight_ * square(norm(here_.residuals()))));
    found.allowance = noise();
    return found;
  }

  // (12.7.6), with the weight doubled past what (12.7.7) needs.
  double value_at(double t) override {
    if (!try_length(t) || local_.trial_derivatives() == nullptr) return kInfinity;
    const Derivatives& at_trial = *local_.trial_derivatives();
    there_.pose(context_.evaluator.row_limits(), local_.trial(), at_trial.constraint_jacobian,
                at_trial.gradient);
    copy(there_.multipliers(), multipliers_);
    const View errors = here_.residuals();
    const double size = dot(errors, errors);
    const double price = dot(here_.multipliers(), errors);
    slope_ = dot(local_.gradient(), direction_) - price + (dot(multipliers_, errors) - price) / t;
    const double shortfall = slope_ + (curvature_along_ - weight_ * size) / 2;
    if (shortfall > noise() && size > 0) weight_ = 2 * (weight_ + 2 * shortfall / size);
    slope_ -= weight_ * size;
    return local_.trial().cost - local_.point().cost + dot(multipliers_, there_.residuals()) - price +
           weight_ * (square(norm(there_.residuals())) - size) / 2;
  }

  Sample forecast(const Sample& tangent) const override {
    return {tangent.t, tangent.t * std::min(slope_, 0.0)};
  }

 private:
  LinearizedEqualities here_;
  LinearizedEqualities there_;
  double weight_ = 1;
  double curvature_along_ = 0;
  double slope_ = 0;
};

// Nocedal and Overton (1985): only Z'W, or Z'WZ, is estimated, for an orthonormal basis Z of the null space.
class ReducedHessianSearch final : public L1Search {
 public:
  ReducedHessianSearch(Context& context, SearchCurvature curvature, bool is_two_sided)
      : L1Search(context, curvature),
        is_two_sided_(is_two_sided),
        n_(context.problem.n),
        freedom_(n_ - context.problem.rows()),
        two_sided_(freedom_, bfgs_formula()),
        system_(n_, n_),
        reduced_step_(freedom_),
        reduced_change_(freedom_) {}

  bool restart() override {
    two_sided_.restart(1);
    return L1Search::restart();
  }

 private:
  // The secants mean something only if Z turns smoothly, so the last one is projected onto the new null
  // space.
  bool follow_null_space() {
    here_.pose(context_.evaluator.row_limits(), local_.point(), local_.jacobian(), local_.gradient());
    copy(here_.multipliers(), multipliers_);
    const DenseMatrix& fresh = here_.equations().inverse().null_space();
    if (fresh.cols() != freedom_) return false;
    if (!has_learnt_) basis_ = fresh;
    for (Index k = 0; k < freedom_; ++k) {
      const Span z = basis_.column(k);
      multiply_transposed(fresh, z, reduced_step_);
      multiply(fresh, reduced_step_, z);
      for (Index l = 0; l < k; ++l) add_scaled(z, -dot(basis_.column(l), z), basis_.column(l));
      normalize(z);
    }
    return true;
  }

  // Column k of rows_ is row k of B, or of B Z'.
  void form_rows() {
    if (!has_learnt_ || curvature_ == SearchCurvature::identity) rows_ = basis_;
    if (!is_two_sided_) return;
    two_sided_.matrix().copy_to(square_);
    mirror_lower(square_);
    multiply(basis_, Transpose::no, square_, Transpose::no, rows_);
  }

  bool find_direction() override {
    if (!follow_null_space()) return false;
    form_rows();
    for (Index k = 0; k < freedom_; ++k) copy(rows_.column(k), system_.column(k));
    const Matrix& jacobian = local_.jacobian();
    jacobian.for_each(
        [&](Index i, Index j, Index slot) { system_(j, freedom_ + i) = jacobian.values()[slot]; });
    if (!factor_.factor(system_)) return false;
    multiply_transposed(basis_, local_.gradient(), Span(direction_).first(freedom_));
    copy(here_.residuals(), Span(direction_).subspan(freedom_));
    scale(direction_, -1);
    factor_.solve(direction_, Transpose::yes);
    follow_multipliers();
    return true;
  }

  // Z' times the change of the Lagrangian's gradient agrees with (12.8.20) to first order. A step that lies
  // mostly in the range space says little of Z'WZ.
  void learn() override {
    constexpr double kLeastNullShare = 0.5;
    if (curvature_ == SearchCurvature::identity) return;
    multiply_transposed(basis_, change_, reduced_change_);
    multiply_transposed(is_two_sided_ ? basis_ : rows_, step_, reduced_step_);
    if (is_two_sided_) {
      if (norm(reduced_step_) >= kLeastNullShare * norm(step_))
        two_sided_.learn({reduced_step_, reduced_change_});
      return;
    }
    for (Index k = 0; k < freedom_; ++k)
      add_scaled(rows_.column(k), (reduced_change_[k] - reduced_step_[k]) / dot(step_, step_), step_);
  }

  bool is_two_sided_;
  Index n_;
  Index freedom_;
  LinearizedEqualities here_;
  DenseSecant two_sided_;
  DenseMatrix basis_;
  DenseMatrix rows_;
  DenseMatrix square_;
  DenseMatrix system_;  // transposed
  Lu factor_;
  Vector reduced_step_;
  Vector reduced_change_;
};

}  // namespace

std::unique_ptr<SearchModel> make_equality_sqp(Context& context, SqpVariant variant,
                                               SearchCurvature curvature) {
  require_dense_memory(context.problem.n + context.problem.rows(), context.problem.n + context.problem.rows(),
                       2);
  if (variant == SqpVariant::lagrange_newton) return std::make_unique<LagrangeNewton>(context);
  if (variant == SqpVariant::powell_yuan) return std::make_unique<PowellYuanSearch>(context, curvature);
  return std::make_unique<ReducedHessianSearch>(context, curvature, variant == SqpVariant::two_sided);
}

}  // namespace cordon
