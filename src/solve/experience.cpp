#include "solve/experience.hpp"

#include "solve/general_options.hpp"
#include "solve/registry.hpp"

namespace cordon {

// A solve that was cut short may not know its multipliers, and an infeasible one has weights in their place.
WarmStart warm_start_from(const Result& result) {
  WarmStart start;
  for (std::size_t kind = 0; kind < kMultiplierNames.size() && result.status != Status::infeasible; ++kind) {
    Vector values = result.array(kMultiplierNames.at(kind));
    if (all_finite(values)) start.*kMultiplierArrays.at(kind) = std::move(values);
  }
  return start;
}

bool have_same_shape(const Problem& a, const Problem& b) {
  const auto shape = [](const Problem& problem) {
    return std::tuple(problem.n, problem.residual_count(), problem.constraint_count(), problem.groups.size(),
                      problem.linear.size(), problem.objective.is_given(), problem.has_first_derivatives(),
                      problem.has_hessian(), problem.has_hessian_products(),
                      problem.residuals.hessian.is_given(), problem.loss().degree(),
                      problem.manifolds.variable_count(), problem.term != nullptr, problem.loss().rivalry());
  };
  return shape(a) == shape(b) && a.scales == b.scales;
}

bool choose_same_parts(const Options& a, const Options& b) {
  return std::ranges::all_of(registry().options(), [&](const Option* option) {
    return a.number(*option) == b.number(*option) || std::ranges::count(kGeneralOptions, option) > 0;
  });
}

}  // namespace cordon
