#include "solve/families/nonsmooth.hpp"

#include "methods/nonsmooth/nonsmooth_newton.hpp"
#include "methods/nonsmooth/smoothing_newton.hpp"
#include "methods/nonsmooth/subgradient_methods.hpp"
#include "problem/losses/nonsmooth_losses.hpp"
#include "solve/families/classical.hpp"
#include "solve/families/families.hpp"
#include "solve/families/smooth.hpp"

namespace cordon {
namespace {

constexpr BooleanOption kCompositeCorrections{
    "composite_corrections", true,
    "Whether the composite methods give a poor step second-order corrections."};

constexpr IntegerOption kBundleSize{
    "bundle_size", 0, 0, 10000,
    "The most subgradients that are kept, at least 2; 0 goes by the number of variables."};

constexpr ChoiceOption<SubgradientStep> kSubgradientStep{
    "subgradient_step", kSubgradientStepNames,
    "The lengths of the subgradient method's steps. All but polyak start from initial_radius."};

constexpr RealOption kSubgradientRatio{"subgradient_ratio", 0.99, 0.01, 0.999999,
                                       "The ratio of one geometric step to the last."};

constexpr RealOption kOptimalValue{"optimal_value", -kInfinity, -kInfinity, kHuge,
                                   "The least value of the objective, which Polyak's step needs."};

constexpr RealOption kPolyakFactor{"polyak_factor", 1, 0.01, 1.99,
                                   "The multiple of Polyak's step that is taken."};

constexpr auto kNonsmoothOptions =
    std::to_array<const Option*>({&kCompositeCorrections, &kBundleSize, &kSubgradientStep, &kSubgradientRatio,
                                  &kOptimalValue, &kPolyakFactor});

// ---- Nonsmooth losses ----

constexpr Features kCompositeParts = kNonsmoothLoss | kSmoothObjective | kBounds | kConstraints;

String object_to_composite(const Problem& problem, const Options& options) {
  return problem.loss().is_convex() ? object_to_curvature(options) : "needs a convex loss";
}

String object_to_smoothing(const Problem& problem, const Options& options) {
  if (dynamic_cast<const SeparableLoss*>(&problem.loss()) != nullptr) return object_to_curvature(options);
  return "takes only the losses l1, quantile, hinge and bridge";
}

// ---- Nonsmooth objectives ----

constexpr Features kAnyObjective = kSmoothObjective | kNonsmoothObjective;

template <void (*minimize)(Context&, const BundleSettings&)>
void run_with_bundle(Context& context, const Options& options) {
  minimize(context, {options[kBundleSize], options[kInitialRadius]});
}

void run_subgradient(Context& context, const Options& options) {
  minimize_by_subgradients(
      context, {options[kBundleSize], options[kInitialRadius]},
      {options[kSubgradientStep], options[kSubgradientRatio],
       options[kOptimalValue] / context.evaluator.scaling().cost, options[kPolyakFactor]});
}

String object_to_bundle(const Problem& problem, const Options& options) {
  if (!problem.objective.has_gradient())
    return "needs a subgradient, which differences cannot give at a kink; call cordon_problem_set_gradient";
  return options[kBundleSize] == 1 ? "needs a bundle_size of at least 2" : "";
}

String object_to_subgradient(const Problem& problem, const Options& options) {
  if (options[kSubgradientStep] == SubgradientStep::polyak && !std::isfinite(options[kOptimalValue]))
    return "needs the option optimal_value for Polyak's step";
  return object_to_bundle(problem, options);
}

constexpr std::array kNonsmoothMethods{
    Method{.name = "composite",
           .help = "Trust-region steps that keep the loss whole and linearize the residuals inside it.",
           .source = "Fletcher (1982); Yuan (1983); Yuan (1994), Algorithm 5.1",
           .takes = kCompositeParts,
           .needs = kNonsmoothLoss,
           .run =
               [](Context& context, const Options& options) {
                 minimize_composite(context, composite_settings(options, options[kCurvature]));
               },

           .objection = object_to_composite},
    Method{.name = "composite_linear",
           .help = "The composite method without curvature, so that a polyhedral loss gives linear programs.",
           .source = "Madsen (1975); Yuan (2015), (4.4)",
           .takes = kCompositeParts,
           .needs = kNonsmoothLoss,
           .run =
               [](Context& context, const Options& options) {
                 minimize_composite(context, composite_settings(options, std::nullopt));
               },
           .objection = object_to_composite},
    Method{.name = "smoothing_newton",
           .help = "Trust-region Newton steps on a smoothed loss, which is sharpened as they converge.",
           .source = "Chen, Niu and Yuan (2013); Yuan (2015), (5.15)",
           .takes = kNonsmoothLoss | kSmoothObjective | kBounds,
           .needs = kNonsmoothLoss,
           .run =
               [](Context& context, const Options& options) {
                 minimize_by_smoothing(context, options[kCurvature], options[kInitialRadius]);
               },

           .objection = object_to_smoothing},
    Method{.name = "nonsmooth_newton",
           .help = "Newton's method for equations with kinks, given any generalized Jacobian.",
           .source = "Qi and Sun (1993); Sun and Yuan (2006), (14.8.18)",
           .takes = kSquaredResiduals | kNonsmoothLoss | kBounds,
           .run =
               [](Context& context, const Options& options) {
                 solve_by_nonsmooth_newton(context, step_rule_settings(options));
               },
           .objection = [](const Problem& problem, const Options&) -> String {
             return problem.loss().is_least_at_zero() ? "" : "seeks r = 0, which need not minimize this loss";
           }},
    Method{.name = "bundle",
           .help = "The proximal bundle method, with aggregation and safeguards for nonconvex functions.",
           .source = "Kiwiel (1985, 1990)",
           .takes = kAnyObjective | kBounds,
           .run = run_with_bundle<minimize_by_bundle>,

           .objection = object_to_bundle},
    Method{.name = "subgradient",
           .help = "Steps of set lengths against a subgradient.",
           .source = "Sun and Yuan (2006), Algorithm 14.3.1",
           .takes = kAnyObjective | kBounds,
           .run = run_subgradient,
           .objection = object_to_subgradient},
    Method{
        .name = "space_dilation",
        .help =
            "Shor's dilation of space along each subgradient, for a convex function: the ellipsoid method.",
        .source = "Sun and Yuan (2006), Algorithm 14.3.7",
        .takes = kAnyObjective | kBounds,
        .run = run_with_bundle<minimize_by_space_dilation>,
        .objection = object_to_bundle},
    Method{
        .name = "cutting_plane",
        .help =
            "Kelley's method for a convex function: each step minimizes the highest of the tangent planes.",
        .source = "Sun and Yuan (2006), Algorithm 14.4.1",
        .takes = kAnyObjective | kBounds,
        .run = run_with_bundle<minimize_by_cutting_planes>,
        .objection = object_to_bundle},
    Method{.name = "conjugate_subgradient",
           .help = "Line searches along the shortest mean of the nearby subgradients.",
           .source = "Wolfe (1975); Sun and Yuan (2006), Algorithm 14.5.1",
           .takes = kAnyObjective,
           .run = run_with_bundle<minimize_by_conjugate_subgradients>,
           .objection = object_to_bundle},
};

}  // namespace

CompositeSettings composite_settings(const Options& options, std::optional<CurvatureKind> curvature) {
  return {curvature, options[kAcceptance], options[kCompositeCorrections], options[kInitialRadius]};
}

String object_to_curvature(const Options& options) {
  constexpr std::array kTaken{CurvatureKind::automatic, CurvatureKind::exact, CurvatureKind::bfgs,
                              CurvatureKind::sr1, CurvatureKind::psb};
  if (std::ranges::count(kTaken, options[kCurvature]) > 0) return "";
  return "takes only the curvatures exact, bfgs, sr1 and psb";
}

Family nonsmooth_family() { return {"Nonsmooth problems", kNonsmoothOptions, kNonsmoothMethods}; }

}  // namespace cordon
