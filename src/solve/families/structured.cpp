#include "methods/multilevel/multilevel.hpp"
#include "methods/proximal/moreau_yosida.hpp"
#include "methods/several_costs/multi_objective.hpp"
#include "methods/several_costs/nash.hpp"
#include "solve/families/families.hpp"
#include "solve/families/nonsmooth.hpp"
#include "solve/families/smooth.hpp"

namespace cordon {
namespace {

String object_to_term(const Problem& problem, const Options& /*options*/) {
  if (!problem.term) return "";
  if (!problem.scales.empty()) return "takes no scales with a proximal term, whose map knows only your units";
  return problem.bounds.has_limits() && !problem.term->is_separable()
             ? "takes bounds only with the l1 norm; a map of your own can include them"
             : "";
}

constexpr std::array kStructuredMethods{
    Method{.name = "moreau_yosida",
           .help = "For a smooth cost plus a term with a proximal map: semismooth Newton steps from "
                   "products, with exact zeros.",
           .source = "Zhang (2007); Yuan (2015), (5.13)",
           .takes = kSmoothObjective | kSmoothLoss | kBounds | kJacobianProducts | kProximalTerm,
           .run = [](Context& context,
                     const Options& options) { minimize_by_moreau_yosida(context, options[kInitialRadius]); },
           .objection = object_to_term},
    Method{.name = "multilevel",
           .help = "Recursive steps on coarser and coarser models, for a cost that comes from a mesh.",
           .source = "Gratton, Sartenaer and Toint (2008)",
           .takes = kSmoothObjective | kBounds | kCoarseProblems,
           .run = [](Context& context,
                     const Options& options) { minimize_on_levels(context, options[kInitialRadius]); }},
    Method{.name = "multi_objective",
           .help = "Steps that lower all objectives at once, up to a Pareto-critical point.",
           .source = "Villacorta, Oliveira and Soubeyran (2014)",
           .takes = kSeveralObjectives | kBounds | kConstraints,
           .needs = kSeveralObjectives,
           .run =
               [](Context& context, const Options& options) {
                 minimize_several_objectives(context, composite_settings(options, options[kCurvature]));
               },
           .objection = [](const Problem&, const Options& options) { return object_to_curvature(options); }},
    Method{.name = "nash",
           .help = "Jacobi steps towards a Nash equilibrium, with a trust region for each player.",
           .source = "Yuan (2011)",
           .takes = kPlayers | kBounds,
           .needs = kPlayers,
           .run = [](Context& context, const Options&) { find_nash_equilibrium(context); }},
};

}  // namespace

Family structured_family() { return {"Proximal terms, levels and several costs", {}, kStructuredMethods}; }

}  // namespace cordon
