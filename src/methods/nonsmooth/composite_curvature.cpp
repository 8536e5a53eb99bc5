#include "methods/nonsmooth/composite_curvature.hpp"

namespace cordon {

CompositeCurvature::CompositeCurvature(Context& context, std::optional<CurvatureKind> kind)
    : context_(context) {
  if (!kind) return;
  const Problem& problem = context.problem;
  const bool may_take_given = kind == CurvatureKind::automatic && problem.has_hessian();
  if (kind == CurvatureKind::exact || (may_take_given && problem.residuals.hessian.layout)) {
    given_.emplace(context.evaluator, context.first, context.storage, ResidualCurvature::included);
    return;
  }
  if (may_take_given && (problem.objective.is_given() || problem.constraints.size > 0))
    given_.emplace(context.evaluator, context.first, context.storage, ResidualCurvature::omitted);
  start_learning(*kind);
}

void CompositeCurvature::start_learning(CurvatureKind kind) {
  constexpr Index kLargestSecantMatrix = 300;
  const Index n = context_.problem.n;
  learns_ = true;
  for (Vector* v : {&step_, &change_, &old_gradient_}) v->resize(n);
  if (kind == CurvatureKind::automatic && n > kLargestSecantMatrix) return;
  secant_.emplace(n, kind == CurvatureKind::bfgs  ? bfgs_formula()
                     : kind == CurvatureKind::psb ? psb_formula()
                                                  : sr1_formula());
  secant_->restart(0);
}

std::string_view CompositeCurvature::name() const {
  if (!learns_) return given_ ? "exact curvature" : "no curvature";
  if (given_) return "given and secant curvature";
  return secant_ ? "secant curvature" : "scalar secant curvature";
}

CurvatureTerms CompositeCurvature::at(const Iterate& iterate, const Weights& multipliers) {
  if (given_) given_->evaluate(iterate, multipliers);
  return terms(1);
}

CurvatureTerms CompositeCurvature::terms(double weight) const {
  return {{given_ ? &given_->matrix() : nullptr, secant_ ? &secant_->matrix() : nullptr}, shift_, weight};
}

void CompositeCurvature::learn(const Iterate& from, const Iterate& to) {
  if (!learns_) return;
  const Weights weights = given_ ? Weights{0, to.residual_multipliers, {}}
                                 : Weights{1, to.residual_multipliers, to.constraint_multipliers};
  context_.first.weighted_gradient(from.point.x, from.derivatives, weights, old_gradient_);
  context_.first.weighted_gradient(to.point.x, to.derivatives, weights, change_);
  add_scaled(change_, -1, old_gradient_);
  combine(step_, 1, to.point.x, -1, from.point.x);
  if (secant_) {
    secant_->learn({step_, change_});
  } else if (const double squared_length = dot(step_, step_); squared_length > 0) {
    shift_ = std::max(0.0, dot(step_, change_) / squared_length);  // Barzilai and Borwein (1988)
  }
}

}  // namespace cordon
