#include "solve/option_use.hpp"

#include "solve/general_options.hpp"
#include "solve/registry.hpp"

namespace cordon {
namespace {

// Each of the methods uses each of the options. Blanks part the names.
struct Use {
  std::string_view methods;
  std::string_view options;
};

constexpr auto kUses = std::to_array<Use>({
    {"trust_region regularization quasi_newton",
     "step acceptance bound_handling rejected_steps memory initial_radius"},
    {"trust_region quasi_newton", "radius_rule"},
    {"trust_region regularization interior niu_yuan line_search_sqp", "curvature"},
    {"regularization", "regularization_power"},

    {"least_squares levenberg_marquardt dogleg gauss_newton line_search_levenberg_marquardt "
     "yuan_least_squares singular_equations tensor_equations broyden schubert",
     "column_scaling step initial_radius"},
    {"least_squares levenberg_marquardt dogleg yuan_least_squares tensor_equations broyden schubert",
     "radius_rule acceptance bound_handling"},
    {"singular_equations", "acceptance bound_handling"},
    {"least_squares levenberg_marquardt dogleg", "residual_curvature"},
    {"least_squares", "geodesic_acceleration reduced_system"},
    {"singular_equations", "equation_radius"},
    {"newton_krylov", "memory hand_over"},

    {"sqp linearly_constrained relaxed_sqp null_space sl1qp linf_penalty powell_yuan subspace_powell_yuan "
     "composite smoothing_newton",
     "curvature initial_radius"},
    {"relaxed_sqp null_space sl1qp linf_penalty", "maratos_guard"},
    {"interior", "initial_barrier memory"},
    {"niu_yuan trust_funnel conic riemannian multilevel moreau_yosida multi_objective", "initial_radius"},
    {"conic", "step radius_rule acceptance"},
    {"multi_objective", "curvature composite_corrections"},

    {"composite composite_linear", "acceptance composite_corrections initial_radius"},
    {"bundle subgradient space_dilation cutting_plane conjugate_subgradient", "bundle_size initial_radius"},
    {"subgradient", "subgradient_step subgradient_ratio optimal_value polyak_factor"},

    {"interpolation regression radial_basis",
     "noise relative_noise max_restarts model_points final_resolution hand_over keep_linear_constraints "
     "parallel_repairs initial_radius"},
    {"interpolation", "model_norm"},
    {"random_subspace", "seed model_points final_resolution hand_over initial_radius"},

    {"steepest_descent barzilai_borwein conjugate_gradient newton inexact_newton quasi_newton conic tensor "
     "gauss_newton line_search_levenberg_marquardt nonsmooth_newton line_search_sqp",
     "line_search sufficient_decrease wolfe_curvature"},
    {"one_dimensional", "interval_method"},
    {"barzilai_borwein", "spectral_step"},
    {"conjugate_gradient", "conjugacy restart_rule"},
    {"newton", "newton_variant"},
    {"inexact_newton", "forcing_term"},
    {"quasi_newton", "secant_update broyden_phi huang_rho huang_u huang_v"},
    {"quasi_newton conic", "globalization"},

    {"penalty", "penalty_function initial_penalty"},
    {"feasible", "feasible_variant"},
    {"line_search_sqp", "line_search_sqp_variant"},
    {"primal_dual_lp", "centering"},
});

bool lists(std::string_view names, std::string_view name) {
  return text(" ", names, " ").find(text(" ", name, " ")) != String::npos;
}

bool is_general(const Option& option) { return std::ranges::count(kGeneralOptions, &option) > 0; }

void add_name(String& list, std::string_view name) { list += text(list.empty() ? "" : ", ", name); }

}  // namespace

bool uses(const Method& method, const Option& option) {
  return is_general(option) || std::ranges::any_of(kUses, [&](const Use& use) {
           return lists(use.options, option.name) && lists(use.methods, method.name);
         });
}

String name_users(const Option& option) {
  if (is_general(option)) return "every method";
  String names;
  for (const Method* method : registry().methods()) {
    if (uses(*method, option)) add_name(names, method->name);
  }
  return names;
}

String name_unused(const Options& options, std::span<const Method* const> methods) {
  String names;
  for (const Option* option : registry().options()) {
    if (options.is_set(*option) &&
        std::ranges::none_of(methods, [&](const Method* method) { return uses(*method, *option); }))
      add_name(names, option->name);
  }
  if (options.linear_solver && std::ranges::count(methods, "interior", &Method::name) == 0)
    add_name(names, "linear_solver");
  return names;
}

}  // namespace cordon
