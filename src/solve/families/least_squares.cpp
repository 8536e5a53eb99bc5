#include "methods/least_squares/least_squares.hpp"

#include "methods/least_squares/newton_krylov.hpp"
#include "solve/families/classical.hpp"
#include "solve/families/families.hpp"
#include "solve/families/smooth.hpp"
#include "solve/fit_statistics.hpp"

namespace cordon {
namespace {

constexpr auto kResidualModelNames =
    std::to_array<std::string_view>({"auto", "none", "exact", "nl2sol", "bartholomew_biggs", "fletcher_xu"});
constexpr ChoiceOption<ResidualModel> kResidualCurvature{
    "residual_curvature", kResidualModelNames,
    "What is added to J'J for large residuals. With auto, least_squares adds a term while it predicts "
    "better."};

constexpr auto kColumnScalingNames = std::to_array<std::string_view>({"auto", "none", "adaptive"});
constexpr ChoiceOption<ColumnScaling> kColumnScaling{
    "column_scaling", kColumnScalingNames,
    "Whether the region of a fit is shaped by the norms of the Jacobian's columns."};

constexpr BooleanOption kGeodesicAcceleration{
    "geodesic_acceleration", true,
    "Whether least_squares bends a disappointing step along the valley and tries again."};

constexpr auto kEquationRadiusNames =
    std::to_array<std::string_view>({"fan", "zhang_wang", "fan_pan", "fan_lu"});
constexpr ChoiceOption<EquationRadius> kEquationRadius{
    "equation_radius", kEquationRadiusNames,
    "The radius of singular_equations; fan_lu takes two steps for each Jacobian."};

constexpr auto kReducedSolverNames = std::to_array<std::string_view>({"auto", "direct", "iterative"});
constexpr ChoiceOption<ReducedSolver> kReducedSystem{
    "reduced_system", kReducedSolverNames,
    "How a large fit of groups solves what is left once the independent variables are eliminated."};

constexpr auto kFitOptions = std::to_array<const Option*>(
    {&kResidualCurvature, &kColumnScaling, &kGeodesicAcceleration, &kEquationRadius, &kReducedSystem});

FitSettings fit_settings(const Options& options) {
  return {options[kResidualCurvature], options[kColumnScaling], options[kStep],
          options[kInitialRadius],     options[kRadiusRule],    options[kAcceptance],
          options[kBoundHandling]};
}

template <void (*method)(Context&, FitSettings)>
void run_fit(Context& context, const Options& options) {
  method(context, fit_settings(options));
}

void run_adaptive_fit(Context& context, const Options& options) {
  FitSettings settings = fit_settings(options);
  settings.accelerates = options[kGeodesicAcceleration];
  settings.reduced_solver = options[kReducedSystem];
  fit_adaptively(context, settings);
}

template <bool is_regularized>
void run_searching_fit(Context& context, const Options& options) {
  fit_by_line_search(context, fit_settings(options), is_regularized,
                     step_rule_settings(options, {.kind = StepRuleKind::backtracking}));
}

// Small fits do better with a secant term, and with the rank-revealing factors of a dense J'J.
bool suits_blocks(const Problem& problem, const Options& options) {
  const std::optional<Layout>& layout = problem.residuals.jacobian_layout;
  return layout && layout->blocks() && !problem.objective.is_given() &&
         (problem.n > kFewVariables || options.is_set(kReducedSystem)) &&
         options[kStep] == StepKind::automatic && options[kResidualCurvature] <= ResidualModel::none &&
         options[kBoundHandling] == BoundHandling::projected &&
         options[kRadiusRule] == RadiusKind::classical && problem.manifolds.are_small();
}

String object_to_secant_products(const Problem& problem, const Options& options) {
  if (!problem.manifolds.empty() && options[kResidualCurvature] > ResidualModel::none)
    return "takes no residual_curvature on manifolds";
  const bool needs_matrix =
      problem.residuals.has_only_products() && options[kResidualCurvature] > ResidualModel::exact;
  return needs_matrix ? "needs the Jacobian as a matrix for this residual_curvature" : "";
}

String object_to_residual_curvature(const Problem& /*problem*/, const Options& options) {
  return options[kResidualCurvature] > ResidualModel::none ? "takes no residual_curvature" : "";
}

String object_to_oblong_systems(const Problem& problem, const Options& /*options*/) {
  return problem.residuals.size != problem.n ? "needs as many residuals as variables" : "";
}

constexpr Features kAnyFit = kSmoothLoss | kSmoothObjective | kBounds | kJacobianProducts;
constexpr Features kEquations = kSquaredResiduals | kBounds;

constexpr std::array kFitMethods{
    Method{"least_squares",
           "Levenberg-Marquardt steps that switch to a second-order model when that predicts better.",
           "Moré (1978); Dennis, Gay and Welsch (1981); Transtrum and Sethna (2012)", kAnyFit | kManifolds,
           kSmoothLoss, run_adaptive_fit, object_to_secant_products, Storage::automatic, false, false,
           suits_blocks},
    Method{"levenberg_marquardt", "The trust-region form with adaptive scaling, as in MINPACK.",
           "Moré (1978)", kAnyFit | kManifolds, kSmoothLoss, run_fit<fit_by_levenberg_marquardt>,
           object_to_secant_products},
    Method{"dogleg",
           "Dogleg steps between the Cauchy and Gauss-Newton points: one factorization for each Jacobian.",
           "Powell (1970)", kAnyFit | kManifolds, kSmoothLoss, run_fit<fit_by_dogleg>,
           object_to_secant_products},
    Method{"gauss_newton", "Gauss-Newton directions with a line search; line_search=none takes whole steps.",
           "Sun and Yuan (2006), Algorithm 7.2.1", kAnyFit, kSmoothLoss, run_searching_fit<false>,
           object_to_residual_curvature},
    Method{"line_search_levenberg_marquardt", "Damped Gauss-Newton directions with a line search.",
           "Sun and Yuan (2006), (7.3.27)", kAnyFit, kSmoothLoss, run_searching_fit<true>,
           object_to_residual_curvature},
    Method{"yuan_least_squares", "An unscaled trust region that judges steps by the norm of the residuals.",
           "Yuan (1994), Algorithm 2.1", kEquations | kJacobianProducts, kSquaredResiduals,
           run_fit<fit_by_yuan>, object_to_residual_curvature},
    Method{"singular_equations", "Radii that vanish with the residuals, for roots that are not isolated.",
           "Yuan (2015), section 4", kEquations | kJacobianProducts, kSquaredResiduals,
           [](Context& context, const Options& options) {
             solve_singular_equations(context, fit_settings(options), options[kEquationRadius]);
           },
           object_to_residual_curvature},
    Method{"tensor_equations",
           "Adds a rank-one second-order term from the last iterate, for singular Jacobians.",
           "Schnabel and Frank (1984)", kEquations, kSquaredResiduals, run_fit<solve_by_tensor_model>,
           object_to_residual_curvature},
    Method{"broyden", "Rank-one updates of a dense Jacobian, for when Jacobians are dear.", "Broyden (1965)",
           kEquations, kSquaredResiduals, run_fit<solve_by_secant_jacobian>, object_to_residual_curvature,
           Storage::dense},
    Method{"schubert", "Secant updates that keep the Jacobian's sparse pattern.", "Schubert (1970)",
           kEquations, kSquaredResiduals, run_fit<solve_by_secant_jacobian>, object_to_residual_curvature,
           Storage::sparse},
    // Its Krylov space pairs each equation with a variable, which a unit for each would undo.
    Method{.name = "newton_krylov",
           .help = "Inexact Newton steps for large square systems, from differences along directions: no "
                   "Jacobian is formed.",
           .source = "Brown and Saad (1990); Eisenstat and Walker (1996)",
           .takes = kSquaredResiduals | kJacobianProducts | kPreconditioner,
           .needs = kSquaredResiduals,
           .run = [](Context& context,
                     const Options& options) { solve_by_newton_krylov(context, options[kMemory]); },
           .objection = object_to_oblong_systems,
           .samples = true,
           .keeps_units = true},
};

}  // namespace

Family least_squares_family() {
  return {"Fits and equations", kFitOptions, kFitMethods,
          [](Context& context, const Options&, Result& result) { report_fit_statistics(context, result); }};
}

}  // namespace cordon
