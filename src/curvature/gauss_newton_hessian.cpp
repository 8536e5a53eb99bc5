#include "curvature/gauss_newton_hessian.hpp"

namespace cordon {

GaussNewtonHessian::GaussNewtonHessian(FirstDerivatives& first, const Iterate& iterate)
    : first_(first), iterate_(iterate) {}

void GaussNewtonHessian::start_forming(const SymmetricMatrix* extra_pattern) {
  const Matrix& jacobian = iterate_.derivatives.residual_jacobian;
  if (jacobian.is_dense()) require_dense_memory(size(), size(), 2);
  normal_.emplace(jacobian, extra_pattern);
}

void GaussNewtonHessian::assign(const Terms& terms) {
  terms_ = terms;
  is_square_ =
      terms.extra == nullptr && std::ranges::all_of(terms.weights, [](double weight) { return weight >= 0; });
  has_normal_ = has_triangle_ = false;
  if (terms.extra != nullptr) set_size(extra_product_, size());
}

// Leaves D v in unscaled_, and J D v in image_. An undefined product counts as zero.
void GaussNewtonHessian::multiply_by_jacobian(View v) const {
  ++products_;
  set_size(unscaled_, size());
  set_size(image_, iterate_.point.residuals.size());
  multiply_entries(unscaled_, v, terms_.scales);
  if (!first_.residual_product(iterate_.point.x, iterate_.derivatives, Transpose::no, unscaled_, image_))
    fill(image_, 0);
}

void GaussNewtonHessian::apply(View v, Span out) const {
  multiply_by_jacobian(v);
  for (std::size_t i = 0; i < terms_.weights.size(); ++i) image_[i] *= terms_.weights[i];
  if (!first_.residual_product(iterate_.point.x, iterate_.derivatives, Transpose::yes, image_, out))
    fill(out, 0);
  if (terms_.extra != nullptr) {
    terms_.extra->apply(unscaled_, extra_product_);
    add_scaled(out, 1, extra_product_);
  }
  multiply_entries(out, out, terms_.scales);
}

double GaussNewtonHessian::curvature_along(View v, Span work) const {
  multiply_by_jacobian(v);
  double curvature = terms_.weights.empty() ? dot(image_, image_) : 0;
  for (std::size_t i = 0; i < terms_.weights.size(); ++i) curvature += terms_.weights[i] * square(image_[i]);
  return curvature + (terms_.extra != nullptr ? terms_.extra->curvature_along(unscaled_, work) : 0);
}

const SymmetricMatrix* GaussNewtonHessian::entries() const {
  return is_formed() && !has_dense_rows() ? &normal().matrix() : nullptr;
}

const NormalMatrix& GaussNewtonHessian::normal() const {
  if (!has_normal_) {
    normal_->assign(iterate_.derivatives.residual_jacobian, terms_.weights);
    if (terms_.extra != nullptr) normal_->add(*terms_.extra->entries());
    normal_->rescale(terms_.scales);
    has_normal_ = true;
  }
  return *normal_;
}

const DenseMatrix& GaussNewtonHessian::triangle() const {
  if (!has_triangle_) {
    reduction_.start(size());
    reduction_.add_rows(iterate_.derivatives.residual_jacobian, terms_.weights, terms_.scales);
    has_triangle_ = true;
  }
  return reduction_.upper();
}

}  // namespace cordon
