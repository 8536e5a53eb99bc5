#include "solve/plan.hpp"

#include <bit>

#include "solve/families/families.hpp"
#include "solve/general_options.hpp"
#include "solve/registry.hpp"

namespace cordon {
namespace {

using enum Stage::From;

constexpr Endings kFailed = kSlow | kStuck;
constexpr Endings kUnsolved = kFailed | kInfeasible;

bool always(const Problem& /*problem*/, const Options& /*options*/) { return true; }
bool is_method_named(const Problem& /*problem*/, const Options& options) { return options[kMethod] > 0; }
bool has_linear_solver(const Problem& /*problem*/, const Options& options) {
  return options.linear_solver.has_value();
}
bool is_sampled_fit(const Problem& problem, const Options& options) {
  return suits_sampling(problem, options) && problem.residuals.size > 0 && !problem.objective.is_given();
}
bool is_small(const Problem& problem, const Options& /*options*/) { return problem.n <= kFewVariables; }
bool has_curvature(const Problem& problem, const Options& /*options*/) {
  return problem.has_hessian() || problem.has_hessian_products();
}
bool is_small_with_curvature(const Problem& problem, const Options& options) {
  return is_small(problem, options) && has_curvature(problem, options);
}
bool is_large_on_manifolds(const Problem& problem, const Options& options) {
  return !problem.manifolds.empty() && !is_small(problem, options);
}
bool is_chosen_by_parts(const Problem& problem, const Options& /*options*/) {
  return problem.term || problem.coarse;
}
bool has_rows(const Problem& problem, const Options& /*options*/) { return problem.rows() > 0; }

// Dense active-set steps need fewer evaluations than interior ones, but their time grows with the cube of the
// variables; a row adds only a product to a step. Under linear rows both need few evaluations.
bool is_large(const Problem& problem, const Options& /*options*/) {
  if (problem.n <= 120) return problem.rows() > 5000;
  return problem.rows() > 0 &&
         (problem.n + problem.rows() > 300 || (problem.constraints.size == 0 && problem.has_hessian()));
}
bool is_large_with_products(const Problem& problem, const Options& options) {
  return is_large(problem, options) && problem.has_hessian_products() && !problem.has_hessian();
}
// A warm solve takes about as few steps by either method, and from about 30 variables a sparse factor makes
// each the cheaper.
bool is_sparse_and_repeated(const Problem& problem, const Options& options) {
  constexpr Index kLeastVariables = 30;
  constexpr Index kMostEntriesInRow = 8;
  const auto is_sparse = [](const std::optional<Layout>& layout) {
    return layout && !layout->is_dense() && layout->count() <= kMostEntriesInRow * layout->rows();
  };
  return options[kWarmStart] && options[kMethod] == 0 && problem.n > kLeastVariables &&
         is_sparse(problem.constraints.jacobian_layout) && is_sparse(problem.constraints.hessian.layout);
}
bool is_nonconvex(const Problem& problem, const Options& /*options*/) { return !problem.loss().is_convex(); }
bool is_nonsmooth(const Problem& problem, const Options& /*options*/) {
  return problem.objective.is_nonsmooth;
}

constexpr std::size_t kSamplingPlan = 1;

// A budget is several times what a problem of the class usually takes, so that only a run in trouble spends
// it.
// clang-format off
std::span<const Plan> all_plans() {
  static const List<Plan> plans{
    {"No derivatives, a fit", is_sampled_fit, {
      {kBegun,                       "interpolation", "", best, 200, 200},
      {kNoisy,                       "regression",    ""},
      {kSampled | kSlow | kNearRoot, "auto",          ""},
      {kPlateau | kNoisy,            "auto",          "", start}}},
    {"No derivatives", suits_sampling, {
      {kBegun,           "interpolation", "",                   best,  200, 200},
      {kNoisy,           "regression",    ""},
      {kSampled | kSlow, "auto",          ""},
      {kPlateau,         "interpolation", "initial_radius=0.1", start, 200, 200},
      {kSampled,         "auto",          ""}}},
    {"Equations, if `newton_krylov` is named", is_method_named, {
      {kBegun,           "newton_krylov", "", best, 200},
      {kSampled | kSlow, "auto",          ""}}},
    {"No derivatives, if `random_subspace` is named", is_method_named, {
      {kBegun,           "random_subspace", ""},
      {kSampled | kSlow, "auto",            ""}}},
    {"A linear solver of the user's", has_linear_solver, {{kBegun, "interior", ""}}},
    {"Smooth, on manifolds, many variables", is_large_on_manifolds, {{kBegun, "riemannian", ""}}},
    {"Smooth, second derivatives, few variables", is_small_with_curvature, {
      {kBegun,  "trust_region", "",                                       best,           400},
      {kSlow,   "trust_region", "step=bunch_parlett",                     best,           800},
      {kFailed, "trust_region", "acceptance=monotone initial_radius=0.1", relative_start, 400},
      {kSlow,   "trust_region", ""}}},
    {"Smooth, second derivatives", has_curvature, {
      {kBegun,  "trust_region", "",                                       best, 120},
      {kSlow,   "trust_region", "curvature=lbfgs",                        best, 800},
      {kFailed, "trust_region", ""},
      {kStuck,  "trust_region", "acceptance=monotone initial_radius=0.1", relative_start}}},
    {"Smooth, few variables", is_small, {
      {kBegun,  "trust_region", "",                best, 200, 20},
      {kFailed, "trust_region", "curvature=exact", best, 400},
      {kFailed, "trust_region", "curvature=exact acceptance=monotone initial_radius=0.1", relative_start, 400},
      {kSlow,   "trust_region", "curvature=exact"}}},
    {"Smooth", always, {
      {kBegun,  "trust_region", "", best, 400},
      {kFailed, "trust_region", "curvature=discovered"},
      {kSlow,   "trust_region", ""}}},
    {"A fit", always, {
      {kBegun,    "least_squares", "",                                       best,           500},
      {kSlow,     "least_squares", "column_scaling=none initial_radius=0.1", relative_start, 500},
      {kFailed,   "least_squares", ""},
      {kNearRoot, "least_squares", "",                                       balanced}}},
    {"Large and constrained, Hessian products", is_large_with_products, {{kBegun, "niu_yuan", ""}}},
    {"Large and constrained", is_large, {{kBegun, "interior", ""}}},
    {"Constrained and sparse, with `warm_start`", is_sparse_and_repeated, {
      {kBegun,    "interior", "", best, 200},
      {kUnsolved, "sqp",      "", start}}},
    {"Constrained", always, {
      {kBegun,      "sqp",      "",                                   best,            200, 3},
      {kDegenerate, "sqp",      "initial_radius=0.1",                 across_tangents, 200, 3},
      {kUnsolved,   "sqp",      "curvature=exact initial_radius=0.1", best,            200, 3},
      {kUnsolved,   "sqp",      "",                                   unscaled_start,  200, 3},
      {kUnsolved,   "interior", "",                                   start,           200, 3},
      {kUnsolved,   "sqp",      "curvature=exact initial_radius=0.1", start,           200, 3},
      {kSlow,       "sqp",      "curvature=exact initial_radius=0.1"}}},
    {"Constrained, a limited-memory Hessian", has_rows, {{kBegun, "interior", ""}}},
    {"Constrained, Jacobian products", always, {{kBegun, "niu_yuan", ""}}},
    {"A convex loss with kinks", always, {
      {kBegun,  "composite", "", best, 500},
      {kFailed, "composite", ""}}},
    {"A nonconvex loss with kinks", is_nonconvex, {{kBegun, "smoothing_newton", ""}}},
    {"A nonsmooth objective", is_nonsmooth, {{kBegun, "bundle", ""}}},
    {"A proximal term", is_chosen_by_parts, {{kBegun, "moreau_yosida", ""}}},
    {"Coarser problems", is_chosen_by_parts, {{kBegun, "multilevel", ""}}},
    {"Several objectives", always, {{kBegun, "multi_objective", ""}}},
    {"A game", always, {{kBegun, "nash", ""}}},
  };
  return plans;
}
// clang-format on

}  // namespace

const Plan* find_plan(const Problem& problem, const Options& options) {
  const std::string_view named = options[kMethod] > 0 ? registry().method_names()[options[kMethod]] : "";
  for (const Plan& plan : all_plans()) {
    const std::string_view first = plan.stages.front().method;
    if ((named.empty() || named == first) && plan.suits(problem, options) &&
        takes(registry().method(first), problem, options)) {
      return &plan;
    }
  }
  return nullptr;
}

// Any run on samples ends in the hand-over, but only interpolation gives way to regression.
List<Stage> stages_from(const Method& first, const Problem& problem, const Options& options) {
  if (const Plan* plan = find_plan(problem, options)) return plan->stages;
  if (!first.samples) return {{kBegun, first.name}};
  List<Stage> stages = all_plans()[kSamplingPlan].stages;
  if (first.name != stages.front().method)
    std::erase_if(stages, [](const Stage& stage) { return stage.after == kNoisy; });
  stages.front().method = first.name;
  return stages;
}

String describe_plans() {
  String table = "| Problem | After | Method | From | Iterations |\n|---|---|---|---|---|\n";
  for (const Plan& plan : all_plans()) {
    for (const Stage& stage : plan.stages) {
      const bool is_first = stage.after == kBegun;
      table +=
          text("| ", is_first ? plan.problems : "", " | ", is_first ? "" : describe_endings(stage.after),
               " | `", stage.method, stage.settings.empty() ? "" : " ", stage.settings, "` | ",
               is_first ? "the start" : stage.origin(), " | ", stage.budget > 0 ? text(stage.budget) : "",
               stage.budget_per_variable > 0 ? text(" + ", stage.budget_per_variable, " n") : "", " |\n");
    }
  }
  return table;
}

std::string_view Stage::origin() const {
  constexpr auto kNames = std::to_array<std::string_view>(
      {"the best end", "the start", "the start in relative units", "the start in the user's units",
       "beyond the tangent constraints", "the best end with balanced equations"});
  return kNames.at(static_cast<std::size_t>(from));
}

Index Stage::iterations(const Problem& problem) const {
  return budget > 0 ? budget + budget_per_variable * problem.n : std::numeric_limits<Index>::max();
}

std::optional<Options> Stage::options(Options given) const {
  for (std::string_view rest = settings; !rest.empty();) {
    const std::string_view setting = rest.substr(0, rest.find(' '));
    rest.remove_prefix(std::min(rest.size(), setting.size() + 1));
    const Option& option = registry().option(setting.substr(0, setting.find('=')));
    if (given.number(option) != option.initial) return std::nullopt;
    given.set(option, option.parse(setting.substr(setting.find('=') + 1)));
  }
  return given;
}

String describe_endings(Endings endings) {
  constexpr auto kNames = std::to_array<std::string_view>(
      {"the start", "a solution", "slow progress", "a stall", "local infeasibility", "the final resolution",
       "noise", "a plateau", "a near root", "degenerate multipliers"});
  String words;
  for (; endings != 0; endings &= endings - 1)
    words += text(words.empty() ? "" : " or ", kNames.at(std::countr_zero(endings)));
  return words;
}

}  // namespace cordon
