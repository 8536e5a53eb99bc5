#include "solve/families/classical.hpp"

#include "methods/classical/conic.hpp"
#include "methods/classical/gradient_directions.hpp"
#include "methods/classical/inexact_newton.hpp"
#include "methods/classical/newton.hpp"
#include "methods/classical/one_dimensional.hpp"
#include "methods/classical/quasi_newton.hpp"
#include "methods/classical/tensor.hpp"
#include "solve/families/families.hpp"
#include "solve/families/smooth.hpp"

namespace cordon {
namespace {

constexpr auto kSpectralStepNames = std::to_array<std::string_view>({"long", "short"});
constexpr ChoiceOption<SpectralStep> kSpectralStep{
    "spectral_step", kSpectralStepNames, "The length of barzilai_borwein: s's / s'y, or s'y / y'y."};

constexpr auto kNewtonVariantNames = std::to_array<std::string_view>(
    {"auto", "pure", "goldstein_price", "shifted", "gill_murray", "fiacco_mccormick", "fletcher_freeman",
     "mccormick", "goldfarb", "more_sorensen"});
constexpr ChoiceOption<NewtonVariant> kNewtonVariant{
    "newton_variant", kNewtonVariantNames, "What newton does where the Hessian is not positive definite."};

constexpr RealOption kForcing{
    "forcing_term", 0, 0, 0.999,
    "The relative residual of the steps of inexact_newton; 0 lets it fall with the gradient."};

constexpr auto kConjugacyNames = std::to_array<std::string_view>(
    {"polak_ribiere", "fletcher_reeves", "hestenes_stiefel", "dixon", "dai_yuan", "beale"});
constexpr ChoiceOption<Conjugacy> kConjugacy{"conjugacy", kConjugacyNames,
                                             "The formula of conjugate_gradient."};

constexpr auto kRestartRuleNames = std::to_array<std::string_view>({"powell", "periodic", "never"});
constexpr ChoiceOption<RestartRule> kRestartRule{"restart_rule", kRestartRuleNames,
                                                 "When conjugate_gradient restarts: periodic is every n "
                                                 "steps, and powell also on a loss of orthogonality."};

constexpr auto kSecantUpdateNames = std::to_array<std::string_view>(
    {"bfgs", "dfp", "sr1", "greenstadt", "broyden", "hoshino", "self_scaling", "scaled_bfgs", "huang",
     "factored_bfgs", "lbfgs", "memoryless", "psb", "sparse_psb", "sparse_bfgs", "sparse_multisecant"});
constexpr ChoiceOption<SecantUpdate> kSecantUpdate{
    "secant_update", kSecantUpdateNames,
    "The update of quasi_newton. The sparse ones need the Hessian's pattern."};

constexpr RealOption kBroydenPhi{"broyden_phi", 0.5, 0, 100,
                                 "The member of the Broyden class: 0 is DFP, and 1 is BFGS."};
constexpr RealOption kHuangRho{"huang_rho", 1, 0, 100, "The Huang class makes H y = huang_rho s."};
constexpr RealOption kHuangU{"huang_u", 1, -100, 100,
                             "The share of s, against H'y, in u of the Huang update H + s u' + H y v'."};
constexpr RealOption kHuangV{"huang_v", 1, -100, 100, "The same share in v. With huang_u = 1, 0 is DFP."};

enum class Globalization { line_search, trust_region };
constexpr auto kGlobalizationNames = std::to_array<std::string_view>({"line_search", "trust_region"});
constexpr ChoiceOption<Globalization> kGlobalization{"globalization", kGlobalizationNames,
                                                     "What guards the steps of quasi_newton and conic."};

constexpr auto kClassicalOptions = std::to_array<const Option*>(
    {&kLineSearch, &kSufficientDecrease, &kWolfeCurvature, &kIntervalMethod, &kSpectralStep, &kNewtonVariant,
     &kForcing, &kConjugacy, &kRestartRule, &kSecantUpdate, &kBroydenPhi, &kHuangRho, &kHuangU, &kHuangV,
     &kGlobalization});

// For the methods that rely on searches that are nearly exact.
constexpr StepRuleSettings kAccurateSearch{.curvature = 0.1};

void run_steepest_descent(Context& context, const Options& options) {
  SteepestDescent directions;
  minimize_along(context, directions, step_rule_settings(options));
}

void run_barzilai_borwein(Context& context, const Options& options) {
  BarzilaiBorwein directions(options[kSpectralStep]);
  minimize_along(context, directions, step_rule_settings(options, {StepRuleKind::nonmonotone}));
}

void run_conjugate_gradient(Context& context, const Options& options) {
  ConjugateGradients directions(context, options[kConjugacy], options[kRestartRule]);
  minimize_along(context, directions, step_rule_settings(options, kAccurateSearch));
}

void run_newton(Context& context, const Options& options) {
  const NewtonVariant variant = options[kNewtonVariant];
  minimize_by_newton(context, variant, step_rule_settings(options, {step_rule_of(variant)}));
}

void run_inexact_newton(Context& context, const Options& options) {
  InexactNewton directions(context, options[kForcing]);
  minimize_along(context, directions, step_rule_settings(options));
}

void run_quasi_newton(Context& context, const Options& options) {
  using enum SecantUpdate;
  const SecantUpdate update = options[kSecantUpdate];
  const QuasiNewtonSettings settings{update,
                                     options[kBroydenPhi],
                                     {options[kHuangRho], options[kHuangU], options[kHuangV]},
                                     options[kMemory]};
  if (options[kGlobalization] == Globalization::trust_region)
    return minimize_by_quasi_newton(context, settings, trust_region_settings(options));
  const bool needs_accuracy =
      update == dfp || update == greenstadt || update == huang || update == memoryless;
  minimize_by_quasi_newton(
      context, settings, step_rule_settings(options, needs_accuracy ? kAccurateSearch : StepRuleSettings{}));
}

void run_conic(Context& context, const Options& options) {
  if (options[kGlobalization] == Globalization::trust_region)
    return minimize_by_conic_trust_region(context, trust_region_settings(options));
  minimize_by_collinear_scaling(context, step_rule_settings(options));
}

String quasi_newton_objection(const Problem& problem, const Options& options) {
  const SecantUpdate update = options[kSecantUpdate];
  const String with = text("with secant_update=", kSecantUpdateNames.at(static_cast<std::size_t>(update)));
  if (options[kGlobalization] == Globalization::trust_region) {
    if (!yields_model(update)) return with + " needs globalization=line_search";
    if (problem.residuals.size > 0) return "takes residuals only with globalization=line_search";
  } else if (problem.preconditioner && update != SecantUpdate::lbfgs && update != SecantUpdate::memoryless) {
    return with + " takes no preconditioner, though lbfgs and memoryless do";
  }
  if (update > SecantUpdate::psb && (!problem.objective.hessian.layout || problem.residuals.size > 0))
    return with + " needs an objective alone, with its Hessian's pattern; the Hessian's callback may be null";
  return "";
}

String conic_objection(const Problem& problem, const Options& options) {
  const bool is_plain = features_of(problem) == kSmoothObjective;
  return is_plain || options[kGlobalization] == Globalization::line_search
             ? ""
             : "takes bounds and residuals only with globalization=line_search";
}

constexpr Features kBoundedSmoothCost = kSmoothObjective | kSmoothLoss | kJacobianProducts | kBounds;

constexpr std::array kClassicalMethods{
    Method{
        .name = "one_dimensional",
        .help =
            "Brackets a minimizer of one variable, and narrows the bracket by interpolation or by sections.",
        .source = "Sun and Yuan (2006), Sections 2.1 to 2.4 and Algorithm 6.2.1",
        .takes = kBoundedSmoothCost,
        .run = [](Context& context,
                  const Options& options) { minimize_in_one_dimension(context, options[kIntervalMethod]); },
        .objection = [](const Problem& problem, const Options&) -> String {
          return problem.n == 1 ? "" : "takes only one variable";
        }},
    Method{.name = "steepest_descent",
           .help = "Searches along the negative gradient; slow unless the problem is well conditioned.",
           .source = "Cauchy (1847); Sun and Yuan (2006), Algorithm 3.1.1",
           .takes = kBoundedSmoothCost,
           .run = run_steepest_descent},
    Method{
        .name = "barzilai_borwein",
        .help =
            "Gradient steps whose length comes from the last secant; the cheapest iteration, for very large "
            "problems.",
        .source = "Barzilai and Borwein (1988); Sun and Yuan (2006), Algorithms 3.1.8 and 3.1.9",
        .takes = kBoundedSmoothCost,
        .run = run_barzilai_borwein},
    Method{
        .name = "conjugate_gradient",
        .help =
            "Nonlinear conjugate gradients, with a choice of formula and restarts; needs gradients and a few "
            "vectors of memory.",
        .source = "Fletcher and Reeves (1964); Sun and Yuan (2006), Section 4.2",
        .takes = kBoundedSmoothCost | kPreconditioner,
        .run = run_conjugate_gradient},
    Method{.name = "newton",
           .help =
               "Newton's method, pure or with a line search and a remedy for indefinite Hessians, which are "
               "given or differenced.",
           .source = "Gill and Murray (1974); Sun and Yuan (2006), Sections 3.2 to 3.5",
           .takes = kSmoothObjective | kBounds,
           .run = run_newton},
    Method{.name = "inexact_newton",
           .help = "Line searches along Newton steps from truncated conjugate gradients; needs only Hessian "
                   "products, or gradients.",
           .source = "Dembo, Eisenstat and Steihaug (1982); Sun and Yuan (2006), Section 3.6",
           .takes = kSmoothObjective | kBounds | kPreconditioner,
           .run = run_inexact_newton},
    Method{.name = "quasi_newton",
           .help = "Any of the classical secant updates, dense, sparse or of limited memory, with a line "
                   "search or a "
                   "trust region; needs gradients.",
           .source = "Sun and Yuan (2006), Chapter 5",
           .takes = kBoundedSmoothCost | kPreconditioner,
           .run = run_quasi_newton,
           .objection = quasi_newton_objection},
    Method{.name = "conic",
           .help = "BFGS on a conic model, which also matches the last decrease; for costs far from "
                   "quadratic; needs "
                   "gradients.",
           .source = "Sorensen (1980); Di and Sun (1996); Sun and Yuan (2006), Section 6.2",
           .takes = kBoundedSmoothCost,
           .run = run_conic,
           .objection = conic_objection},
    Method{.name = "tensor",
           .help =
               "Newton's model with third- and fourth-order terms from the last point; for a Hessian that is "
               "singular at the solution.",
           .source = "Schnabel and Chow (1991); Sun and Yuan (2006), Algorithm 6.3.6",
           .takes = kSmoothObjective,
           .run =
               [](Context& context, const Options& options) {
                 minimize_by_tensor_model(context, step_rule_settings(options, {StepRuleKind::backtracking}));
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
