#include "methods/least_squares/least_squares.hpp"

#include "globalization/trust_region_loop.hpp"
#include "methods/classical/direction_rule.hpp"
#include "methods/least_squares/equation_models.hpp"

namespace cordon {
namespace {

// Between 1/2 and 1; the local order is twice this.
constexpr double kRadiusExponent = 0.9;

// Sun and Yuan (2006), Algorithm 7.4.2 (d).
class MoreRadius final : public RadiusRule {
 public:
  void resize(const Step& step, const Trial& trial) override {
    if (trial.ratio <= 0.25) {
      const double fraction = std::clamp(interpolated_fraction(step.slope, trial.decrease), 0.1, 0.5);
      radius_ = fraction * std::min(radius_, trial.accepted ? 10 * step.length : step.length);
    } else if (trial.ratio >= 0.75 || step.multiplier == 0) {
      radius_ = 2 * step.length;
    }
  }
};

// Yuan (1994), (2.14), which as printed would repeat a rejected step.
class YuanRadius final : public RadiusRule {
 public:
  void resize(const Step& step, const Trial& trial) override {
    if (trial.ratio < 0.1) {
      radius_ = step.length / 2;
    } else if (trial.ratio > 0.9 && step.length > radius_ / 2) {
      radius_ *= 2;
    }
  }
};

// Sun and Yuan (2006), Algorithm 7.2.1 and (7.3.27). The multiplier falls after a whole step and rises after
// a shortened one.
class GaussNewtonDirection final : public DirectionRule {
 public:
  GaussNewtonDirection(Context& context, const FitSettings& settings, bool is_regularized)
      : context_(context), fit_(context, settings), multiplier_(is_regularized ? 1e-3 : 0) {}

  Heading propose(const Position& position, Span direction) override {
    context_.kkt.measure(position.iterate);
    fit_.invalidate();
    copy(position.gradient, direction);
    fit_.solve_damped(multiplier_ * square(fit_.largest_column()), position.held, direction);
    return {};
  }
  void learn(const Move& move) override {
    multiplier_ *= move.length >= 1 ? 0.2 : std::min(10.0, 2 / move.length);
  }

 private:
  Context& context_;
  LinearizedFit fit_;
  double multiplier_;
};

// The classical methods have no residual curvature, and all but Moré's no scaling, unless the user asks.
FitSettings classical(FitSettings settings, ColumnScaling scaling = ColumnScaling::none) {
  if (settings.residual_model == ResidualModel::automatic) settings.residual_model = ResidualModel::none;
  if (settings.scaling == ColumnScaling::automatic) settings.scaling = scaling;
  return settings;
}

void prepare_start(Context& context, const FitSettings& settings) {
  start_inside(context, settings.bounds);
  context.require_derivatives();
}

// With the method's own rules, but for those that the settings name.
void run_fit_loop(Context& context, const FitSettings& settings, FitModel& model, RadiusRule& own_region,
                  double least_ratio = kLeastRatio) {
  const bool is_named = settings.radius != RadiusKind::classical;
  const auto named = is_named ? make_radius_rule(settings.radius, model) : nullptr;
  run_trust_region(
      model, is_named ? *named : own_region,
      *make_acceptance(settings.acceptance, is_named ? least_ratio_of(settings.radius) : least_ratio),
      context.progress);
}

template <class Fit = FitModel, class Radius>
void run_classical_fit(Context& context, const FitSettings& settings, Radius region,
                       double least_ratio = kLeastRatio) {
  prepare_start(context, settings);
  Fit model(context, settings);
  run_fit_loop(context, settings, model, region, least_ratio);
}

}  // namespace

// Nonmonotone steps would save a seventh of the evaluations, but from far starts they land in other basins.
void fit_adaptively(Context& context, const FitSettings& settings) {
  prepare_start(context, settings);
  FitModel model(context, settings);
  ClassicalRadius ball;
  DampingRule damping;
  run_fit_loop(context, settings, model, model.is_damped() ? static_cast<RadiusRule&>(damping) : ball);
}

void fit_by_levenberg_marquardt(Context& context, FitSettings settings) {
  run_classical_fit(context, classical(settings, ColumnScaling::adaptive), MoreRadius());
}

void fit_by_dogleg(Context& context, FitSettings settings) {
  if (settings.step == StepKind::automatic) settings.step = StepKind::dogleg;
  run_classical_fit(context, classical(settings, ColumnScaling::adaptive), ClassicalRadius());
}

void fit_by_yuan(Context& context, FitSettings settings) {
  run_classical_fit<NormModel>(context, classical(settings), YuanRadius(),
                               std::numeric_limits<double>::min());
}

void fit_by_line_search(Context& context, FitSettings settings, bool is_regularized,
                        const StepRuleSettings& step_rule) {
  context.require_derivatives();
  settings.bounds = BoundHandling::projected;
  GaussNewtonDirection directions(context, classical(settings, ColumnScaling::adaptive), is_regularized);
  minimize_along(context, directions, step_rule);
}

void solve_singular_equations(Context& context, FitSettings settings, EquationRadius radius) {
  constexpr double kFanPanMultiple = 100;
  prepare_start(context, settings);
  settings = classical(settings);
  settings.radius = RadiusKind::classical;
  const auto model = radius == EquationRadius::fan_lu
                         ? std::make_unique<TwoStepModel>(context, settings, kRadiusExponent)
                         : std::make_unique<FitModel>(context, settings);
  const auto power = [&] { return std::pow(model->residual_norm(), kRadiusExponent); };
  ProportionalRadius adapting(power, ProportionalRadius::Growth::after_good_ratio);
  AdaptiveRadius restarting(
      [&] { return radius == EquationRadius::fan_pan ? kFanPanMultiple * model->residual_norm() : power(); });
  const bool restarts = radius == EquationRadius::zhang_wang || radius == EquationRadius::fan_pan;
  run_fit_loop(context, settings, *model, restarts ? static_cast<RadiusRule&>(restarting) : adapting);
}

void solve_by_tensor_model(Context& context, FitSettings settings) {
  run_classical_fit<TensorModel>(context, classical(settings), ClassicalRadius());
}

void solve_by_secant_jacobian(Context& context, FitSettings settings) {
  run_classical_fit<SecantJacobianModel>(context, classical(settings), ClassicalRadius());
}

}  // namespace cordon
