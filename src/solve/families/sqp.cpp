#include "methods/constrained/feasible_steps.hpp"
#include "methods/constrained/funnel_sqp.hpp"
#include "methods/constrained/penalty_methods.hpp"
#include "methods/constrained/powell_yuan.hpp"

#include "solve/families/families.hpp"
#include "solve/families/smooth.hpp"
#include "solve/general_options.hpp"
#include "solve/infeasibility.hpp"

namespace cordon {
namespace {

constexpr auto kMaratosGuardNames = std::to_array<std::string_view>({"correction", "watchdog", "none"});
constexpr ChoiceOption<MaratosGuard> kMaratosGuard{
    "maratos_guard", kMaratosGuardNames,
    "How the methods with an exact penalty keep fast steps that curved constraints would make them reject."};

constexpr auto kSqpOptions = std::to_array<const Option*>({&kMaratosGuard});

String dense_curvature_objection(const Problem& /*problem*/, const Options& options) {
  using enum CurvatureKind;
  const CurvatureKind kind = options[kCurvature];
  const bool fits = kind == automatic || kind == exact || kind == bfgs || kind == sr1;
  return fits ? "" : "takes the curvature auto, exact, bfgs or sr1";
}

String bfgs_objection(const Problem& /*problem*/, const Options& options) {
  const bool fits =
      options[kCurvature] == CurvatureKind::automatic || options[kCurvature] == CurvatureKind::bfgs;
  return fits ? "" : "takes only the curvature bfgs, whose low rank keeps its subspace small";
}

// Runs method(local, first_radius, arguments...).
template <class... Arguments>
void run_locally(Context& context, CurvatureKind curvature, const Options& options, auto method,
                 Arguments... arguments) {
  LocalProblem local(context, local_settings(context.problem, curvature));
  context.description = local.curvature().description();
  method(local, options[kInitialRadius], arguments...);
}

template <auto method, auto... arguments>
void run_plain(Context& context, const Options& options) {
  run_locally(context, options[kCurvature], options, method, arguments...);
}

template <auto method, auto... arguments>
void run_guarded(Context& context, const Options& options) {
  run_locally(context, options[kCurvature], options, method, options[kMaratosGuard], arguments...);
}

void run_subspace_powell_yuan(Context& context, const Options& options) {
  run_locally(context, CurvatureKind::bfgs, options, minimize_by_powell_yuan, TwoBallSpace::subspace);
}

constexpr Features kAnySmoothCost = kSmoothObjective | kSmoothLoss;
constexpr Features kEqualityRows = kLinearEqualities | kNonlinearEqualities;

constexpr std::array kSqpMethods{
    Method{
        .name = "sqp",
        .help =
            "Sequential quadratic programming in a trust region, with a funnel, second-order corrections and "
            "feasibility restoration.",
        .source = "Fletcher and Leyffer (2002); Gould and Toint (2010)",
        .takes = kAnySmoothCost | kBounds | kConstraints,
        .needs = kConstraints,
        .run = run_plain<minimize_by_funnel_sqp>,
        .objection = dense_curvature_objection},
    Method{.name = "linearly_constrained",
           .help = "Trust-region steps that keep every iterate on the linear constraints.",
           .source = "Sun and Yuan (2006), Algorithm 13.2.1",
           .takes = kAnySmoothCost | kBounds | kLinearConstraints,
           .needs = kLinearConstraints,
           .run = run_plain<minimize_by_feasible_steps>,
           .objection = dense_curvature_objection},
    Method{.name = "relaxed_sqp",
           .help = "SQP steps whose linearized constraints are relaxed until they meet the trust region.",
           .source = "Vardi (1985); Byrd, Schnabel and Shultz (1987)",
           .takes = kAnySmoothCost | kBounds | kConstraints,
           .needs = kConstraints,
           .run = run_guarded<minimize_with_relaxed_rows>,
           .objection = dense_curvature_objection},
    Method{.name = "null_space",
           .help = "A Gauss-Newton step towards the equalities, and a trust-region step in their null space.",
           .source = "Sun and Yuan (2006), Algorithm 13.4.1",
           .takes = kAnySmoothCost | kEqualityRows,
           .needs = kEqualityRows,
           .run = run_guarded<minimize_in_null_space>,
           .objection = dense_curvature_objection},
    Method{.name = "sl1qp",
           .help = "Trust-region steps on the cost plus a penalty on the sum of the violations.",
           .source = "Fletcher (1982); Byrd, Nocedal and Waltz (2008)",
           .takes = kAnySmoothCost | kBounds | kConstraints,
           .needs = kConstraints,
           .run = run_guarded<minimize_exact_penalty, PenaltyNorm::sum>,
           .objection = dense_curvature_objection},
    Method{.name = "linf_penalty",
           .help = "Trust-region steps on the cost plus a penalty on the largest violation.",
           .source = "Yuan (1995); Byrd, Nocedal and Waltz (2008)",
           .takes = kAnySmoothCost | kBounds | kConstraints,
           .needs = kConstraints,
           .run = run_guarded<minimize_exact_penalty, PenaltyNorm::maximum>,
           .objection = dense_curvature_objection},
    Method{
        .name = "powell_yuan",
        .help = "Steps from the two-ball subproblem, judged by Fletcher's differentiable penalty function.",
        .source = "Powell and Yuan (1991)",
        .takes = kAnySmoothCost | kEqualityRows,
        .needs = kEqualityRows,
        .run = run_plain<minimize_by_powell_yuan, TwoBallSpace::whole>,
        .objection = dense_curvature_objection},
    Method{.name = "subspace_powell_yuan",
           .help = "The same with BFGS, and each subproblem solved in the span of the gradients so far.",
           .source = "Grapiglia, Yuan and Yuan (2013)",
           .takes = kAnySmoothCost | kEqualityRows,
           .needs = kEqualityRows,
           .run = run_subspace_powell_yuan,
           .objection = bfgs_objection},
};

}  // namespace

Family sqp_family() { return {"Constrained problems", kSqpOptions, kSqpMethods, report_blame}; }

}  // namespace cordon
