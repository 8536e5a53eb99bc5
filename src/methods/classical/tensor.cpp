#include "methods/classical/tensor.hpp"

#include "curvature/exact_curvature.hpp"
#include "globalization/acceptance.hpp"
#include "globalization/interval_search.hpp"
#include "linalg/factors/modified_cholesky.hpp"
#include "methods/classical/newton_direction.hpp"

namespace cordon {
namespace {

// c1 u + c2 u² + c3 u³ + c4 u⁴
class Quartic final : public Line {
 public:
  explicit Quartic(const std::array<double, 4>& coefficients) : c_(coefficients) {}

  double value_at(double u) override {
    u_ = u;
    return u * (c_[0] + u * (c_[1] + u * (c_[2] + u * c_[3])));
  }
  double slope_here() override { return c_[0] + u_ * (2 * c_[1] + u_ * (3 * c_[2] + u_ * 4 * c_[3])); }

  // The minimizer that lies downhill of u, or NaN if there is none within reach.
  double minimizer_from(double u) {
    constexpr double kFractionToBoundary = 100;
    const double reach = kFractionToBoundary * std::abs(u);
    const Interval bracket = bracket_minimum(*this, {u, value_at(u)}, u / 4, {-reach, reach});
    if (bracket.lower == -reach || bracket.upper == reach) return kNaN;
    return minimize_on_interval(*this, IntervalMethod::cubic, bracket, 0).t;
  }

 private:
  std::array<double, 4> c_;
  double u_ = 0;
};

// With e the unit vector towards the last point and u = e'd, the model (6.3.58) is
//
//   g'd + d'Hd / 2 + (b'd) u² / 2 + gamma u⁴ / 24.
//
// Its minimizer is taken if it decreases the cost enough. Otherwise the search follows the Newton direction.
class TensorRemedy final : public HessianRemedy {
 public:
  explicit TensorRemedy(Context& context);

 private:
  Heading solve(const SymmetricMatrix& hessian, View gradient, Span direction) override;
  bool find_negative_curvature(const SymmetricMatrix& hessian, Span direction) override {
    factor_.factor(hessian.dense());
    return factor_.negative_curvature(direction);
  }
  void interpolate(const SymmetricMatrix& hessian, View gradient);
  bool minimize_model(View newton);
  bool is_step_good(View gradient);

  Context& context_;
  ModifiedCholesky factor_;
  Point last_;
  Vector last_gradient_;
  Vector e_;
  Vector b_;
  double gamma_ = 0;
  Vector solved_e_;
  Vector step_;
  Point trial_;
};

TensorRemedy::TensorRemedy(Context& context) : context_(context) {
  for (Vector* v : {&last_gradient_, &e_, &b_, &solved_e_, &step_, &trial_.x}) v->resize(context.problem.n);
}

// (6.3.37) to (6.3.50): the least tensors that match the value and the gradient at the last point.
void TensorRemedy::interpolate(const SymmetricMatrix& hessian, View gradient) {
  const Point& point = context_.iterate.point;
  combine(e_, 1, last_.x, -1, point.x);
  const double slope = dot(gradient, e_);
  const double curvature = hessian.curvature_along(e_, b_);
  const double slope_excess = dot(last_gradient_, e_) - slope - curvature;
  const double value_excess = last_.cost - point.cost - slope - curvature / 2;
  const double length = normalize(e_);
  gamma_ = (24 * slope_excess - 72 * value_excess) / std::pow(length, 4);
  combine(b_, 1, last_gradient_, -1, b_);
  add_scaled(b_, -1, gradient);
  combine(b_, 2 / square(length), b_, -gamma_ * length / 3, e_);
  add_scaled(b_, -2 * dot(e_, b_) / 3, e_);
}

// For a given u the model is quadratic, and is least at d = newton - H⁻¹b u² / 2 + multiplier H⁻¹e. That
// leaves a quartic in u, (6.3.63).
bool TensorRemedy::minimize_model(View newton) {
  copy(e_, solved_e_);
  factor_.solve(solved_e_);
  copy(b_, step_);
  factor_.solve(step_);
  const double newton_u = dot(e_, newton);
  const double ee = dot(e_, solved_e_);
  const double eb = dot(e_, step_);
  const double u = Quartic({-newton_u / ee, (dot(b_, newton) + (1 - newton_u * eb) / ee) / 2, eb / (2 * ee),
                            gamma_ / 24 + (eb * eb / ee - dot(b_, step_)) / 8})
                       .minimizer_from(newton_u);
  combine(step_, 1, newton, -u * u / 2, step_);
  add_scaled(step_, (u - dot(e_, step_)) / ee, solved_e_);
  return all_finite(step_);
}

// The evaluator remembers the point, so the search that takes this step pays nothing more.
bool TensorRemedy::is_step_good(View gradient) {
  const Point& point = context_.iterate.point;
  const double slope = dot(gradient, step_);
  combine(trial_.x, 1, point.x, 1, step_);
  return slope < 0 && context_.evaluator.evaluate(trial_) && trial_.cost < point.cost + kLeastRatio * slope;
}

Heading TensorRemedy::solve(const SymmetricMatrix& hessian, View gradient, Span direction) {
  factor_.factor(hessian.dense());
  assign_scaled(direction, -1, gradient);
  factor_.solve(direction);
  if (last_.has_value() && last_.x != context_.iterate.point.x) {
    interpolate(hessian, gradient);
    if (minimize_model(direction) && is_step_good(gradient)) copy(step_, direction);
  }
  last_ = context_.iterate.point;
  copy(gradient, last_gradient_);
  return {};
}

}  // namespace

void minimize_by_tensor_model(Context& context, const StepRuleSettings& step_rule) {
  MatrixCurvature curvature(context.evaluator, context.first, Storage::dense);
  TensorRemedy remedy(context);
  NewtonDirection directions(curvature, remedy);
  minimize_along(context, directions, step_rule);
}

}  // namespace cordon
