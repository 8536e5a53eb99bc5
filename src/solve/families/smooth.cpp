#include "solve/families/smooth.hpp"

#include "methods/smooth/riemannian.hpp"
#include "solve/families/families.hpp"

namespace cordon {
namespace {

constexpr RealOption kPower{"regularization_power", 3, 2.01, 20,
                            "The power of the step's length in the method regularization."};

constexpr auto kSmoothOptions =
    std::to_array<const Option*>({&kCurvature, &kStep, &kRadiusRule, &kAcceptance, &kBoundHandling,
                                  &kRejectedSteps, &kMemory, &kInitialRadius, &kPower});

void run_regularization(Context& context, const Options& options) {
  TrustRegionSettings settings = trust_region_settings(options);
  settings.power = options[kPower];
  minimize_by_trust_region(context, settings);
}

String object_to_discovery(const Problem& problem, const Options& options) {
  return !problem.manifolds.empty() && options[kCurvature] == CurvatureKind::discovered
             ? "cannot discover a pattern on manifolds, whose projections fill it in"
             : "";
}

constexpr Features kAnySmooth = kSmoothObjective | kBounds | kPreconditioner | kManifolds;

constexpr std::array kSmoothMethods{
    Method{.name = "trust_region",
           .help = "Newton or quasi-Newton steps in a trust region, with curvature, step, radius rule and "
                   "acceptance as options.",
           .source = "Yuan (1994), Algorithm 3.1; Lin and Moré (1999)",
           .takes = kAnySmooth,
           .run =
               [](Context& context, const Options& options) {
                 minimize_by_trust_region(context, trust_region_settings(options));
               },
           .objection = object_to_discovery},
    Method{.name = "regularization",
           .help = "The same models with an adaptive cubic, or other power, of the step's length in place of "
                   "a region.",
           .source = "Cartis, Gould and Toint (2011)",
           .takes = kAnySmooth,
           .run = run_regularization,
           .objection = [](const Problem& problem, const Options& options) -> String {
             return options[kRadiusRule] == RadiusKind::classical
                        ? object_to_discovery(problem, options)
                        : "has no radius, so it takes no radius_rule";
           }},
    Method{.name = "riemannian",
           .help = "Truncated conjugate gradients in the tangent spaces, with the manifolds' own curvature; "
                   "it stores no basis.",
           .source = "Absil, Baker and Gallivan (2007)",
           .takes = kAnySmooth,
           .run =
               [](Context& context, const Options& options) {
                 minimize_by_riemannian_trust_region(context, options[kInitialRadius]);
               }},
};

}  // namespace

TrustRegionSettings trust_region_settings(const Options& options) {
  TrustRegionSettings settings{.curvature = options[kCurvature],
                               .step = options[kStep],
                               .radius = options[kRadiusRule],
                               .acceptance = options[kAcceptance],
                               .bounds = options[kBoundHandling],
                               .memory = options[kMemory],
                               .first_radius = options[kInitialRadius]};
  if (const Index lesson = options[kRejectedSteps]; lesson > 0)
    settings.rejected_steps = static_cast<RejectedSteps>(lesson - 1);
  return settings;
}

Family smooth_family() { return {"Smooth objectives", kSmoothOptions, kSmoothMethods}; }

}  // namespace cordon
