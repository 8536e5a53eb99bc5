#include "methods/classical_constrained/feasible_search.hpp"
#include "methods/classical_constrained/interior_ellipsoid.hpp"
#include "methods/classical_constrained/line_search_sqp.hpp"
#include "methods/classical_constrained/penalties.hpp"
#include "methods/classical_constrained/primal_dual_lp.hpp"
#include "solve/families/classical.hpp"
#include "solve/families/families.hpp"
#include "solve/families/smooth.hpp"

namespace cordon {
namespace {

constexpr auto kPenaltyFunctionNames =
    std::to_array<std::string_view>({"augmented_lagrangian", "quadratic", "log_barrier", "inverse_barrier",
                                     "inexact_barrier", "l1", "fletcher", "projection", "di_pillo_grippo"});
constexpr ChoiceOption<PenaltyKind> kPenaltyFunction{"penalty_function", kPenaltyFunctionNames,
                                                     "What the method penalty minimizes, again and again."};

constexpr RealOption kPenaltyWeight{
    "initial_penalty", 0, 0, 1e15,
    "The first weight of the method penalty, or the inverse of its barrier's; 0 takes it from the problem."};

constexpr auto kFeasibleVariantNames =
    std::to_array<std::string_view>({"general_elimination", "variable_elimination", "reduced_gradient",
                                     "projected_gradient", "calamai_more", "zoutendijk", "inscribed_balls"});
constexpr ChoiceOption<FeasibleVariant> kFeasibleVariant{
    "feasible_variant", kFeasibleVariantNames,
    "How the method feasible finds directions, and stays feasible."};

constexpr auto kSqpVariantNames =
    std::to_array<std::string_view>({"correction", "han_powell", "watchdog", "mean_correction",
                                     "lagrange_newton", "powell_yuan", "one_sided", "two_sided"});
constexpr ChoiceOption<SqpVariant> kSqpVariant{
    "line_search_sqp_variant", kSqpVariantNames,
    "The steps and the merit of line_search_sqp. The last four take only equalities."};

constexpr RealOption kCentering{"centering", 0.1, 1e-6, 0.9,
                                "The share of the duality measure at which primal_dual_lp aims each step."};

constexpr auto kClassicalConstrainedOptions = std::to_array<const Option*>(
    {&kPenaltyFunction, &kPenaltyWeight, &kFeasibleVariant, &kSqpVariant, &kCentering});

// Empty if the problem has none of these parts.
String variant_refusal(const Problem& problem, const Options& options, const Option& variant,
                       Features refused) {
  const Features found = features_of(problem) & refused;
  if (found == 0) return "";
  return text("with ", variant.name, "=", variant.format(options.number(variant)), " cannot take ",
              describe(found, "or"));
}

constexpr Features kAllButEqualities = kBounds | kLinearInequalities | kNonlinearInequalities;

String penalty_objection(const Problem& problem, const Options& options) {
  const PenaltyKind kind = options[kPenaltyFunction];
  const bool needs_equalities = kind == PenaltyKind::fletcher || kind == PenaltyKind::di_pillo_grippo;
  return variant_refusal(problem, options, kPenaltyFunction, needs_equalities ? kAllButEqualities : 0);
}

String feasible_objection(const Problem& problem, const Options& options) {
  const FeasibleVariant variant = options[kFeasibleVariant];
  const Features refused = variant == FeasibleVariant::calamai_more
                               ? kNonlinearEqualities | kNonlinearInequalities
                           : variant >= FeasibleVariant::zoutendijk ? kNonlinearEqualities
                                                                    : 0;
  return variant_refusal(problem, options, kFeasibleVariant, refused);
}

String line_search_sqp_objection(const Problem& problem, const Options& options) {
  using enum StepRuleKind;
  const StepRuleKind rule = options[kLineSearch];
  if (rule != automatic && rule != armijo && rule != backtracking && rule != nonmonotone && rule != none)
    return "takes only line_search=armijo, backtracking, nonmonotone or none";
  const SqpVariant variant = options[kSqpVariant];
  const CurvatureKind curvature = options[kCurvature];
  const bool is_reduced = variant >= SqpVariant::one_sided;
  if (curvature != CurvatureKind::automatic && curvature != CurvatureKind::bfgs &&
      curvature != CurvatureKind::identity && (curvature != CurvatureKind::exact || is_reduced)) {
    return "takes only curvature=bfgs or identity, or exact unless the Hessian is reduced";
  }
  if (variant < SqpVariant::lagrange_newton) return "";
  if (problem.rows() == 0 || (is_reduced && problem.rows() >= problem.n))
    return "with this line_search_sqp_variant needs equalities, and for a reduced Hessian fewer than there "
           "are variables";
  return variant_refusal(problem, options, kSqpVariant, kAllButEqualities);
}

void run_line_search_sqp(Context& context, const Options& options) {
  const SearchCurvature curvature = options[kCurvature] == CurvatureKind::exact ? SearchCurvature::exact
                                    : options[kCurvature] == CurvatureKind::identity
                                        ? SearchCurvature::identity
                                        : SearchCurvature::secant;
  minimize_by_line_search_sqp(context, options[kSqpVariant], curvature,
                              step_rule_settings(options, {StepRuleKind::backtracking}));
}

constexpr std::array kClassicalConstrainedMethods{
    Method{
        .name = "penalty",
        .help =
            "Minimizes a sequence of penalty, barrier or augmented Lagrangian functions; dense, with second "
            "derivatives given or differenced.",
        .source = "Fiacco and McCormick (1968); Sun and Yuan (2006), Chapter 10",
        .takes = kSmoothObjective | kBounds | kConstraints,
        .needs = kBounds | kConstraints,
        .run =
            [](Context& context, const Options& options) {
              minimize_by_penalties(context, options[kPenaltyFunction], options[kPenaltyWeight]);
            },
        .objection = penalty_objection},
    Method{
        .name = "feasible",
        .help =
            "Elimination, reduced and projected gradients, or feasible directions; dense, and for when every "
            "iterate must be feasible.",
        .source = "Sun and Yuan (2006), Chapter 11",
        .takes = kSmoothObjective | kBounds | kConstraints,
        .needs = kBounds | kConstraints,
        .run =
            [](Context& context, const Options& options) {
              minimize_by_feasible_points(context, options[kFeasibleVariant]);
            },
        .objection = feasible_objection},
    Method{.name = "line_search_sqp",
           .help = "SQP with damped BFGS and a line search on a merit function; dense, and needs only first "
                   "derivatives.",
           .source = "Han (1977); Powell (1978); Sun and Yuan (2006), Chapter 12",
           .takes = kSmoothObjective | kBounds | kConstraints,
           .needs = kBounds | kConstraints,
           .run = run_line_search_sqp,
           .objection = line_search_sqp_objection},
    Method{
        .name = "interior_ellipsoid",
        .help =
            "Karmarkar's projective method for a dense convex quadratic program; its iterates are strictly "
            "feasible.",
        .source = "Ye and Tse (1989); Sun and Yuan (2006), Algorithm 9.6.1",
        .takes = kSmoothObjective | kBounds | kLinearConstraints,
        .needs = kBounds | kLinearConstraints,
        .run = [](Context& context, const Options&) { minimize_by_interior_ellipsoids(context); }},
    Method{.name = "primal_dual_lp",
           .help = "Follows the central path of a dense linear program, with a fixed centering.",
           .source = "Sun and Yuan (2006), Algorithm 9.7.1",
           .takes = kSmoothObjective | kBounds | kLinearConstraints,
           .needs = kBounds | kLinearConstraints,
           .run = [](Context& context,
                     const Options& options) { minimize_by_primal_dual_lp(context, options[kCentering]); }},
};

}  // namespace

Family classical_constrained_family() {
  return {"Classical methods for constraints", kClassicalConstrainedOptions, kClassicalConstrainedMethods};
}

}  // namespace cordon
