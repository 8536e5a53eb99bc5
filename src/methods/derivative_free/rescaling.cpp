#include "methods/derivative_free/rescaling.hpp"

namespace cordon {

std::optional<Stretch> stretch_to_fill(const InterpolationSystem& system, View centre, double radius) {
  constexpr double kNarrow = 0.1;
  const Index n = system.dimension();
  Stretch stretch{DenseMatrix(n, n), DenseMatrix(n, n)};
  for (Index k = 0; k < n; ++k) {
    double reach = 0;
    for (Index j = 0; j < system.count(); ++j)
      reach = std::max(reach, std::abs(system.position(j)[k] - centre[k]));
    const double factor =
        reach > 0 && reach < kNarrow * radius ? std::ldexp(1.0, std::ilogb(radius / reach)) : 1;
    stretch.forward(k, k) = factor;
    stretch.inverse(k, k) = 1 / factor;
  }
  return max_norm(stretch.forward.values()) > 1 ? std::optional(std::move(stretch)) : std::nullopt;
}

Rescaling::Rescaling(const SearchSpace& space, const Outputs& outputs)
    : outputs_(outputs),
      axes_(space.dimension(), space.dimension()),
      factors_(space.dimension()),
      product_(space.dimension()),
      stretch_{axes_, axes_} {
  axes_.set_identity();
  for (Index k = 0; k < space.dimension() && outputs.constraints == 0; ++k) {
    if (std::isinf(space.box().lower(k)) && std::isinf(space.box().upper(k))) turning_.push_back(k);
  }
  block_.resize(std::ssize(turning_), std::ssize(turning_));
}

void Rescaling::keep_axes() {
  turning_.clear();
  axes_.set_identity();
}

bool Rescaling::choose(SurrogateExpansion& expansion, double radius) {
  expansion.expand_at_centre();
  expansion.build_quadratic();
  if (!all_finite(expansion.gradients().values()) || !expansion.normalize_quadratic(radius) ||
      !find_axes(expansion.hessian().dense()))
    return false;
  find_factors(expansion, radius);
  if (std::ranges::all_of(factors_, [](double factor) { return factor == 1; })) return false;
  compose_stretch();
  return true;
}

bool Rescaling::find_axes(const DenseMatrix& hessian) {
  const Index count = std::ssize(turning_);
  if (count < 2) return true;
  for (Index j = 0; j < count; ++j) {
    for (Index i = j; i < count; ++i) block_(i, j) = hessian(turning_[i], turning_[j]);
  }
  if (!eigen_.decompose(block_)) return false;
  for (Index j = 0; j < count; ++j) {
    for (Index i = 0; i < count; ++i) axes_(turning_[i], turning_[j]) = eigen_.vectors()(i, j);
  }
  return true;
}

// Each function counts by its slope along the axis, relative to its steepest one.
double Rescaling::change_along(View axis, SurrogateExpansion& expansion, double radius) {
  constexpr double kWeightBesideConstraints = 0.1;  // which limit the steps more than the cost does
  const double weight = outputs_.constraints > 0 ? kWeightBesideConstraints : 1;
  double change = weight * std::abs(dot(expansion.gradient(), axis)) +
                  radius * std::abs(expansion.hessian().curvature_along(axis, product_));
  for (Index i = 0; i < outputs_.constraints; ++i) {
    const View gradient = expansion.gradients().column(outputs_.of_constraint(i));
    if (const double steepest = max_norm(gradient); std::isnormal(steepest))
      change += std::abs(dot(gradient, axis)) / steepest;
  }
  return change;
}

// The product of the factors stays near 1, so the radius keeps its meaning. They are bounded, since a model
// can be wrong and the points have to follow.
void Rescaling::find_factors(SurrogateExpansion& expansion, double radius) {
  constexpr double kMostDoublings = 1;
  constexpr double kLeastChange = 1e-12;  // relative to the model as a whole
  double mean = 0;
  for (Index k = 0; k < axes_.cols(); ++k) {
    factors_[k] = std::log2(std::max(kLeastChange, change_along(axes_.column(k), expansion, radius))) / 2;
    mean += factors_[k] / static_cast<double>(factors_.size());
  }
  for (double& factor : factors_)
    factor = std::exp2(std::clamp(std::trunc(factor - mean), -kMostDoublings, kMostDoublings));
}

void Rescaling::compose_stretch() {
  fill(stretch_.forward.values(), 0);
  fill(stretch_.inverse.values(), 0);
  for (Index k = 0; k < axes_.cols(); ++k) {
    add_outer_product(stretch_.forward, factors_[k], axes_.column(k));
    add_outer_product(stretch_.inverse, 1 / factors_[k], axes_.column(k));
  }
  mirror_lower(stretch_.forward);
  mirror_lower(stretch_.inverse);
}

}  // namespace cordon
