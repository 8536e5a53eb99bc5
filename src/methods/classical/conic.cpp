#include "methods/classical/conic.hpp"

#include "curvature/dense_secant.hpp"
#include "globalization/trust_region_loop.hpp"
#include "methods/classical/quasi_newton.hpp"

namespace cordon {
namespace {

// The origin of w may lie close to the edge of its ellipsoid, so a rough step might not descend.
constexpr double kBallAccuracy = 1e-8;

// The gamma of (6.2.54), or 1, for a quadratic, where the decrease is mostly rounding or the conic is
// extreme.
double trusted_scale(double cost, double decrease, double old_slope, double new_slope) {
  constexpr double kLargestScale = 4;
  const double gamma = collinear_scale(decrease, old_slope, new_slope);
  const bool is_clear = decrease > std::sqrt(kEpsilon) * std::abs(cost);
  return is_clear && gamma > 1 / kLargestScale && gamma < kLargestScale ? gamma : 1;
}

class CollinearScaling final : public DirectionRule {
 public:
  explicit CollinearScaling(Context& context)
      : context_(context),
        inverse_(context.problem.n, SecantUpdate::bfgs),
        bfgs_(inverse_),
        horizon_(context.problem.n) {}

  // (6.2.88). A conic without a minimizer on this side of its horizon leaves the length as it is.
  Heading propose(const Position& position, Span direction) override {
    constexpr double kLeastDenominator = 0.1;
    Heading heading = bfgs_.propose(position, direction);
    const double denominator = 1 + dot(horizon_, direction);
    if (denominator > kLeastDenominator) heading.first_length /= denominator;
    gradient_.assign(position.gradient.begin(), position.gradient.end());
    return heading;
  }

  void learn(const Move& move) override {
    const double gamma =
        trusted_scale(context_.iterate.point.cost, move.decrease, move.old_slope, move.new_slope);
    combine(move.change, gamma, move.change, gamma - 1 / gamma, gradient_);
    bfgs_.learn(move);
    inverse_.rescale(square(gamma));
    assign_scaled(horizon_, (1 - gamma) / (gamma * move.old_slope), gradient_);
  }

  bool restart() override {
    fill(horizon_, 0);
    return bfgs_.restart();
  }

 private:
  Context& context_;
  SymmetricInverse inverse_;
  InverseDirection bfgs_;
  Vector gradient_;
  Vector horizon_;
};

// The conic is the quadratic g'w + w'Aw / 2 in w = s / (1 - a's). It is its own curvature and its own
// subproblem.
class ConicModel final : public Curvature, public Subproblem {
 public:
  ConicModel(Context& context, StepKind step);

  const SymmetricOperator& hessian_at(const Iterate& /*iterate*/) override { return bfgs_.matrix(); }
  bool learns() const override { return true; }
  void restart(double scale) override { bfgs_.restart(scale); }
  void learn(Secant secant) override;
  void pose(const QuadraticModel& model) override;
  Step solve(const Region& region, Span step) override;

 private:
  Context& context_;
  DenseSecant bfgs_;
  double cost_ = 0;
  Vector gradient_;
  Vector axis_;  // a, at unit length
  double horizon_norm_ = 0;
  SymmetricMatrix stretched_;
  std::unique_ptr<Subproblem> ball_;
  Vector inner_step_;
  Vector stretched_gradient_;
  Vector product_;
};

ConicModel::ConicModel(Context& context, StepKind step)
    : context_(context),
      bfgs_(context.problem.n, bfgs_formula()),
      axis_(context.problem.n),
      ball_(make_step_solver(step == StepKind::automatic ? StepKind::exact : step, kBallAccuracy)),
      stretched_gradient_(context.problem.n),
      product_(context.problem.n) {}

void ConicModel::pose(const QuadraticModel& model) {
  cost_ = context_.iterate.point.cost;
  gradient_.assign(model.gradient.begin(), model.gradient.end());
}

// The new conic matches the old point's value and gradient, with a along that gradient.
void ConicModel::learn(Secant secant) {
  const auto [s, y] = secant;
  const double old_slope = dot(gradient_, s);
  const double decrease = cost_ - context_.iterate.point.cost;
  const double gamma = trusted_scale(cost_, decrease, old_slope, old_slope + dot(y, s));
  combine(y, 1 / gamma, y, 1 / gamma - std::pow(gamma, -3), gradient_);
  bfgs_.learn(secant);
  assign_scaled(axis_, gamma == 1 ? 0 : (1 / gamma - 1) / old_slope, gradient_);
  horizon_norm_ = normalize(axis_);
}

// While the ball stays clear of the horizon, its image in w is an ellipsoid that is shifted and stretched
// along a. So w = centre + T z, with T = I + stretch a a' / a'a, leaves an ordinary subproblem in z.
Step ConicModel::solve(const Region& region, Span step) {
  constexpr double kNearestHorizon = 0.9;
  const double radius = std::min(region.radius(), kNearestHorizon / horizon_norm_);
  const double clearance = 1 - square(radius * horizon_norm_);
  const double centre = radius * (radius * horizon_norm_) / clearance;
  const double stretch = 1 / std::sqrt(clearance) - 1;

  stretched_ = bfgs_.matrix();
  const double axial_curvature = stretched_.curvature_along(axis_, product_);
  add_outer_product(stretched_.dense(), stretch, axis_, product_);
  add_outer_product(stretched_.dense(), square(stretch) * axial_curvature, axis_);
  combine(stretched_gradient_, 1, gradient_, centre, product_);
  add_scaled(stretched_gradient_, stretch * dot(axis_, stretched_gradient_), axis_);

  // The shift to the centre would drown a short Newton step in rounding, so that is tried on its own first.
  const QuadraticModel in_w{
      .hessian = &bfgs_.matrix(), .gradient = gradient_, .checkpoint = &context_.checkpoint};
  ball_->pose(in_w);
  Step found = ball_->solve(Region::ball(radius / (1 + radius * horizon_norm_)), step);
  if (found.on_boundary && horizon_norm_ > 0) {
    ball_->pose(
        {.hessian = &stretched_, .gradient = stretched_gradient_, .checkpoint = &context_.checkpoint});
    const Step inner = found;
    assign(inner_step_, step);
    found = ball_->solve(Region::ball(radius / std::sqrt(clearance)), step);
    add_scaled(step, centre + stretch * dot(axis_, step), axis_);
    found.decrease = in_w.decrease(step, product_);
    if (found.decrease < inner.decrease) found = inner, copy(inner_step_, step);
  }
  scale(step, 1 / (1 + horizon_norm_ * dot(axis_, step)));
  found.length = norm(step);
  return found;
}

}  // namespace

void minimize_by_collinear_scaling(Context& context, const StepRuleSettings& step_rule) {
  CollinearScaling directions(context);
  minimize_along(context, directions, step_rule);
}

void minimize_by_conic_trust_region(Context& context, const TrustRegionSettings& settings) {
  ConicModel conic(context, settings.step);
  SmoothModel model(context, conic, conic, nullptr, {.first_radius = settings.first_radius});
  run_trust_region(model, *make_radius_rule(settings.radius, model),
                   *make_acceptance(settings.acceptance, least_ratio_of(settings.radius)), context.progress);
}

}  // namespace cordon
