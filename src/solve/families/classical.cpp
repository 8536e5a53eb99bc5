#include "solve/families/classical.hpp"

#include "methods/classical/gradient_directions.hpp"
#include "solve/families/families.hpp"

namespace cordon {
namespace {

constexpr RealOption kSufficientDecrease{
    "sufficient_decrease", 0, 0, 0.499,
    "The share of the tangent's decrease that a line search must achieve; 0 leaves it to the step rule."};
constexpr RealOption kWolfeCurvature{
    "wolfe_curvature", 0, 0, 0.999,
    "The share of the slope that may remain after a Wolfe search; 0 leaves it to the method."};

constexpr auto kClassicalOptions =
    std::to_array<const Option*>({&kLineSearch, &kSufficientDecrease, &kWolfeCurvature});

constexpr Features kSmoothCost = kSmoothObjective | kSmoothLoss | kJacobianProducts;

constexpr std::array kClassicalMethods{
    Method{.name = "steepest_descent",
           .help = "Searches along the negative gradient; slow unless the problem is well conditioned.",
           .source = "Cauchy (1847); Sun and Yuan (2006), Algorithm 3.1.1",
           .takes = kSmoothCost | kBounds,
           .run =
               [](Context& context, const Options& options) {
                 SteepestDescent directions;
                 minimize_along(context, directions, step_rule_settings(options));
               }},
};

}  // namespace

StepRuleSettings step_rule_settings(const Options& options, StepRuleSettings usual) {
  // Goldstein's rule excludes short steps only if its share is large.
  constexpr double kGoldsteinDecrease = 0.25;
  if (options[kLineSearch] != StepRuleKind::automatic) usual.kind = options[kLineSearch];
  if (usual.kind == StepRuleKind::goldstein) usual.decrease = kGoldsteinDecrease;
  if (options[kSufficientDecrease] > 0) usual.decrease = options[kSufficientDecrease];
  if (options[kWolfeCurvature] > 0) usual.curvature = options[kWolfeCurvature];
  return usual;
}

Family classical_family() { return {"Line-search methods", kClassicalOptions, kClassicalMethods}; }

}  // namespace cordon
