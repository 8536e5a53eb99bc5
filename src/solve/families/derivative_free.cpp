#include "methods/derivative_free/derivative_free.hpp"

#include <utility>

#include "methods/derivative_free/random_subspace.hpp"
#include "solve/families/families.hpp"
#include "solve/families/smooth.hpp"
#include "solve/general_options.hpp"
#include "solve/registry.hpp"

namespace cordon {
namespace {

constexpr RealOption kNoise{"noise", 0, 0, 1e100,
                            "The standard deviation of the error in the cost; 0 leaves it to be measured."};

constexpr RealOption kRelativeNoise{"relative_noise", 0, 0, 1,
                                    "The same as a share of the cost. The two add up."};

constexpr IntegerOption kRestarts{
    "max_restarts", 5, 0, 1e6,
    "Under noise or against failing points, how many restarts in a row may gain nothing."};

constexpr IntegerOption kModelPoints{
    "model_points", 0, 0, 1e5,
    "The most points that a model rests on, n + 1 at least; 0 goes by the problem."};

constexpr RealOption kFinalResolution{
    "final_resolution", 0, 0, 1e100,
    "The least spacing of samples, relative to the variables; 0 means 1e-6, or 1e-9 without hand_over."};

constexpr BooleanOption kHandOver{
    "hand_over", true,
    "Whether finite differences, or under noise regression, finish what the first models began."};

constexpr BooleanOption kKeepLinearConstraints{
    "keep_linear_constraints", false,
    "Whether finite differences too keep the linear constraints, so that only the start may violate them."};

constexpr IntegerOption kParallelRepairs{"parallel_repairs", 1, 1, 1e6,
                                         "The most repairs of the geometry that are evaluated as one batch."};

enum class ModelNorm { frobenius, sobolev };
constexpr auto kModelNormNames = std::to_array<std::string_view>({"frobenius", "sobolev"});
constexpr ChoiceOption<ModelNorm> kModelNorm{
    "model_norm", kModelNormNames,
    "What the models of interpolation change least: their Hessians, or their gradients over a ball."};

constexpr IntegerOption kSeed{"seed", 0, 0, 1e15,
                              "Of the directions of random_subspace. The same seed gives the same run."};

constexpr auto kDerivativeFreeOptions = std::to_array<const Option*>(
    {&kNoise, &kRelativeNoise, &kRestarts, &kModelPoints, &kFinalResolution, &kHandOver,
     &kKeepLinearConstraints, &kParallelRepairs, &kModelNorm, &kSeed});

template <Kernel kernel>
void run_derivative_free(Context& context, const Options& options) {
  if (!context.noise.is_present())
    context.noise = {options[kNoise] / context.evaluator.scaling().cost, options[kRelativeNoise]};
  const bool is_sobolev = kernel == Kernel::quadratic && options[kModelNorm] == ModelNorm::sobolev;
  const DerivativeFreeSettings settings{.kernel = is_sobolev ? Kernel::sobolev : kernel,
                                        .points = options[kModelPoints],
                                        .first_radius = options[kInitialRadius],
                                        .final_resolution = options[kFinalResolution],
                                        .noise = context.noise,
                                        .restarts = options[kRestarts],
                                        .repairs_at_once = options[kParallelRepairs],
                                        .keeps_linear_constraints = options[kKeepLinearConstraints],
                                        .hands_over = options[kHandOver]};
  minimize_without_derivatives(context, settings);
}

// A pattern without a callback asks for coloured differences, so it counts.
bool gives_any_derivative(const Problem& problem) {
  const auto gives = [](const VectorFunction& function) {
    return function.jacobian_layout || function.jacobian_product || function.hessian.is_given();
  };
  return problem.objective.has_gradient() || problem.objective.hessian.is_given() ||
         gives(problem.residuals) || gives(problem.constraints);
}

// Beyond these sizes the models take much longer for each point than differences do.
bool is_small_enough_to_sample(const Problem& problem) {
  constexpr Index kMostVariables = 50;
  constexpr Index kMostWorkPerPoint = 1'000'000;
  return problem.n <= kMostVariables &&
         (problem.residuals.size + problem.rows()) * problem.n * problem.n <= kMostWorkPerPoint;
}

}  // namespace

bool suits_sampling(const Problem& problem, const Options& options) {
  const auto is_changed = [&](const Option* option) {
    return option != &kSeed && options.number(*option) != option->initial;
  };
  if (problem.has_first_derivatives()) return false;
  if (options[kKeepLinearConstraints] && problem.linear.size() > 0) return true;
  if (options.is_set(kDifferences)) return false;
  if (std::ranges::any_of(kDerivativeFreeOptions, is_changed)) return true;
  const bool asks_for_other_parts =
      options.is_set(kCurvature) || options.is_set(kStep) || options.is_set(kRadiusRule);
  return !asks_for_other_parts && !gives_any_derivative(problem) && is_small_enough_to_sample(problem);
}

std::optional<Options> options_after_sampling(Options options) {
  if (!options[kHandOver]) return std::nullopt;
  options.set(kMethod, 0);
  options.set(kDifferences, options.number(kDifferences));
  options.set(kKeepLinearConstraints, 0);  // the evaluator sees to that
  options.set(kInitialRadius, 0);
  return options;
}

namespace {

constexpr Features kSampledFeatures =
    kSmoothObjective | kSmoothLoss | kNonsmoothLoss | kBounds | kConstraints;

constexpr std::array kDerivativeFreeMethods{
    Method{.name = "interpolation",
           .help = "Quadratic models of f, of each residual and of each constraint, which interpolate values "
                   "and change their Hessians least.",
           .source = "Powell (2009); Cartis, Fiala, Marteau and Roberts (2019); Ragonneau (2022)",
           .takes = kSampledFeatures,
           .run = run_derivative_free<Kernel::quadratic>,
           .samples = true},
    Method{.name = "regression",
           .help = "The same with quadratics fitted to more points, by weighted least squares.",
           .source = "Yuan (2015), (6.11)",
           .takes = kSampledFeatures,
           .run = run_derivative_free<Kernel::regression>,
           .samples = true},
    Method{.name = "radial_basis",
           .help = "The same with cubic radial basis functions and a linear tail.",
           .source = "Yuan (2015), (6.12)",
           .takes = kSampledFeatures,
           .run = run_derivative_free<Kernel::cubic>,
           .samples = true},
    Method{.name = "random_subspace",
           .help = "Models in a few random directions at a time, for black boxes with very many variables.",
           .source = "Bandeira, Scheinberg and Vicente (2014)",
           .takes = kSmoothObjective | kSmoothLoss | kBounds,
           .run =
               [](Context& context, const Options& options) {
                 minimize_in_random_subspaces(context,
                                              {options[kSeed], options[kModelPoints], options[kInitialRadius],
                                               options[kFinalResolution], options[kHandOver]});
               },
           .samples = true},
};

}  // namespace

Family derivative_free_family() {
  return {"Without derivatives", kDerivativeFreeOptions, kDerivativeFreeMethods};
}

}  // namespace cordon
