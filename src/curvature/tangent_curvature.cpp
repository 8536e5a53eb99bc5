#include "curvature/tangent_curvature.hpp"

namespace cordon {

const TangentHessian& TangentHessian::assign(const SymmetricOperator& ambient, bool is_given,
                                             const Iterate& iterate) {
  ambient_ = &ambient;
  x_ = iterate.point.x;
  normal_gradient_ = is_given ? View(iterate.derivatives.normal_gradient) : View();
  normal_curvature_ = std::max(1.0, max_norm(iterate.derivatives.normal_gradient));
  return *this;
}

void TangentHessian::apply(View v, Span out) const {
  cordon::assign(tangent_, v);
  if (!manifolds_.project(x_, tangent_)) return fill(out, 0);
  ambient_->apply(tangent_, out);
  if (!(normal_gradient_.empty() || manifolds_.add_curvature(x_, normal_gradient_, tangent_, out)) ||
      !manifolds_.project(x_, out))
    return fill(out, 0);
  add_scaled(tangent_, -1, v);
  add_scaled(out, -normal_curvature_, tangent_);
}

void TangentCurvature::learn(Secant secant) {
  assign(step_, secant.step);
  if (manifolds_.project(iterate_.point.x, step_) && manifolds_.project(iterate_.point.x, secant.change) &&
      max_norm(step_) > 0)
    ambient_.learn({step_, secant.change});
}

}  // namespace cordon
