#include "methods/least_squares/second_order_terms.hpp"

namespace cordon {
namespace {

// A secant term is dense, so it is the default only where J'J is cheap to treat as dense too.
constexpr Index kLargestSecantTerm = 300;
constexpr Index kLargestSecantTermOfSparseFit = 100;

ResidualModel choose_residual_model(const Context& context, bool is_formed) {
  const Problem& problem = context.problem;
  if (!problem.manifolds.empty() || context.iterate.derivatives.residual_jacobian.is_in_blocks())
    return ResidualModel::none;
  if (problem.residuals.hessian.layout) return ResidualModel::exact;
  const bool is_dense = context.iterate.derivatives.residual_jacobian.is_dense();
  const bool is_small = problem.n <= (is_dense ? kLargestSecantTerm : kLargestSecantTermOfSparseFit);
  return is_formed && is_small ? ResidualModel::nl2sol : ResidualModel::none;
}

}  // namespace

SecondOrderTerms::SecondOrderTerms(Context& context, ResidualModel kind, bool is_formed)
    : context_(context),
      kind_(kind == ResidualModel::automatic ? choose_residual_model(context, is_formed) : kind),
      switches_(kind == ResidualModel::automatic),
      is_on_(!switches_ && kind != ResidualModel::fletcher_xu && kind != ResidualModel::none) {
  const Problem& problem = context.problem;
  const Index n = problem.n;
  if (kind_ == ResidualModel::fletcher_xu) whole_.emplace(n, bfgs_formula());
  if (kind_ == ResidualModel::nl2sol || kind_ == ResidualModel::bartholomew_biggs) {
    using enum StructuredSecant::Formula;
    secant_ = context.learnt.resume_or_make<StructuredSecant>(
        n, kind_ == ResidualModel::nl2sol ? nl2sol : bartholomew_biggs);
  }

  // The curvature of f is always in the model: from its Hessian, or differences, unless a secant term learns
  // it.
  is_secant_sole_source_ = problem.objective.is_given() && secant_ && !problem.has_hessian();
  if (is_exact() || (problem.objective.is_given() && !is_secant_sole_source_)) {
    const ResidualCurvature residuals = is_exact() ? ResidualCurvature::included : ResidualCurvature::omitted;
    is_formed ? void(hessian_.emplace(context.evaluator, context.first, context.storage, residuals))
              : void(products_.emplace(context.evaluator, context.first, residuals));
  }
  if ((secant_ && hessian_) || whole_) sum_ = SymmetricMatrix(DenseMatrix(n, n));
  if (is_secant_sole_source_) {
    is_on_ = true;
    switches_ = false;
  }
}

const SymmetricMatrix* SecondOrderTerms::pattern() const {
  if (sum_.size() > 0) return &sum_;
  return secant_ ? &secant_->matrix() : hessian_ ? &hessian_->matrix() : nullptr;
}

View SecondOrderTerms::weights(bool may_be_negative) {
  const View r = context_.iterate.point.residuals;
  // The matrix of Fletcher and Xu takes the place of J'J.
  if (whole_ && is_on_) return weights_.assign(r.size(), 0), weights_;
  if (!context_.problem.named_loss) return {};
  set_size(weights_, r.size());
  if (is_on_) {
    context_.problem.loss().curvatures(r, weights_);
    for (double& weight : weights_) weight = may_be_negative ? weight : std::max(weight, 0.0);
  } else {
    context_.problem.loss().reweight(r, weights_);
  }
  return weights_;
}

const SymmetricOperator* SecondOrderTerms::evaluate_exact(bool with_residuals) {
  if (!with_residuals && !context_.problem.objective.is_given()) return nullptr;
  const View slopes = with_residuals ? context_.kkt.weights().residuals : View();
  assign(slopes_, slopes);
  if (products_) {
    products_->move_to(context_.iterate, {1, slopes_});
    if (context_.problem.manifolds.empty()) return &*products_;
    if (!tangent_) tangent_.emplace(context_.problem.manifolds);
    return &tangent_->assign(*products_, !products_->is_differenced(), context_.iterate);
  }
  if (hessian_) return hessian_->evaluate(context_.iterate, {1, slopes_}), &hessian_->matrix();
  return nullptr;
}

const SymmetricOperator* SecondOrderTerms::extra() {
  if (whole_ && is_on_) return extra_ = &whole_->matrix();
  extra_ = evaluate_exact(is_exact() && is_on_);
  if (!secant_ || !is_on_) return extra_;
  if (extra_ == nullptr) return extra_ = &secant_->matrix();
  hessian_->matrix().copy_to(sum_.dense());
  add_scaled(sum_.values(), 1, secant_->matrix().values());
  return extra_ = &sum_;
}

// A step that removes most of the cost would size the secant term down to little, whatever it taught.
void SecondOrderTerms::prepare_move(const Point& to) {
  constexpr double kCollapse = 0.1;
  const Iterate& iterate = context_.iterate;
  const bool collapses = switches_ && to.cost < kCollapse * iterate.point.cost && to.cost >= 0;
  if (secant_ && collapses) secant_->forget();
  is_learning_ = whole_ || (secant_ && !collapses);
  if (!is_learning_) return;
  const View gradient = context_.kkt.gradient();
  assign(old_gradient_, gradient);
  old_squares_ = dot(iterate.point.residuals, iterate.point.residuals);
  View slopes = to.residuals;
  if (context_.problem.named_loss) {
    set_size(image_, slopes.size());
    context_.problem.loss().slopes(to.residuals, image_);
    slopes = image_;
  }
  set_size(mixed_gradient_, gradient.size());
  context_.first.weighted_gradient(iterate.point.x, iterate.derivatives,
                                   {is_secant_sole_source_ ? 1.0 : 0.0, slopes}, mixed_gradient_);
  if (whole_ && !is_on_) {
    // BFGS would start from the model that took this step.
    NormalMatrix& normal = normal_ ? *normal_ : normal_.emplace(iterate.derivatives.residual_jacobian, &sum_);
    normal.assign(iterate.derivatives.residual_jacobian, weights(false));
    if (extra_ != nullptr) normal.add(*extra_->entries());
    whole_->start_from(normal.matrix());
  }
}

// Sun and Yuan (2006), (7.5.17).
void SecondOrderTerms::follow_fletcher_xu(View step, double old_cost) {
  is_on_ = old_cost - context_.iterate.point.cost < kFastDecrease * std::abs(old_cost);
  if (is_on_) whole_->learn({step, old_gradient_});
}

void SecondOrderTerms::finish_move(View step, double old_cost) {
  if (!is_learning_) return;
  const Iterate& iterate = context_.iterate;
  const View gradient = context_.kkt.gradient();
  combine(old_gradient_, 1, gradient, -1, old_gradient_);
  if (whole_) return follow_fletcher_xu(step, old_cost);
  combine(mixed_gradient_, 1, gradient, -1, mixed_gradient_);
  if (!is_secant_sole_source_) add_scaled(mixed_gradient_, -1, iterate.derivatives.gradient);
  const View r = iterate.point.residuals;
  secant_->learn(
      {step, mixed_gradient_, old_gradient_, is_secant_sole_source_ ? 1 : dot(r, r) / old_squares_});
}

// What switching on adds to s'Bs.
double SecondOrderTerms::added_curvature(View step) {
  const Iterate& iterate = context_.iterate;
  const View r = iterate.point.residuals;
  double added = 0;
  set_size(mixed_gradient_, step.size());
  if (secant_) added = secant_->matrix().curvature_along(step, mixed_gradient_);
  if (!context_.problem.named_loss) return added;
  set_size(image_, r.size());
  set_size(curvatures_, r.size());
  context_.first.residual_product(iterate.point.x, iterate.derivatives, Transpose::no, step, image_);
  context_.problem.loss().curvatures(r, curvatures_);
  for (std::size_t i = 0; i < r.size(); ++i) added += curvatures_[i] * square(image_[i]);
  context_.problem.loss().reweight(r, curvatures_);
  for (std::size_t i = 0; i < r.size(); ++i) added -= curvatures_[i] * square(image_[i]);
  return added;
}

// Gauss-Newton is kept while the cost falls fast, as it does on the way to zero residuals. Exact curvature is
// taken to predict well without being evaluated.
bool SecondOrderTerms::reconsider(View step, double predicted, double actual) {
  constexpr double kClearlyBetter = 0.5;
  constexpr double kGoodEnough = 0.05;
  if (!switches_ || !std::isfinite(actual)) return false;
  const bool was_on = is_on_;
  const double error = std::abs(actual - predicted);
  if (actual >= kFastDecrease * std::abs(context_.iterate.point.cost)) {
    is_on_ = false;
  } else if (error > kGoodEnough * predicted) {
    const double other = predicted + (is_on_ ? 1 : -1) * added_curvature(step) / 2;
    is_on_ = is_exact() || (is_on_ != (std::abs(actual - other) < kClearlyBetter * error));
  }
  return is_on_ != was_on;
}

}  // namespace cordon
