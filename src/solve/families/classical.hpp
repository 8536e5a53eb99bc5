// The options of the searches in one dimension, which other families and the ABI read too.
#pragma once

#include "globalization/interval_search.hpp"
#include "globalization/line_search.hpp"
#include "solve/options.hpp"

namespace cordon {

inline constexpr auto kStepRuleNames =
    std::to_array<std::string_view>({"auto", "armijo", "backtracking", "doubling", "goldstein", "wolfe",
                                     "strong_wolfe", "exact", "nonmonotone", "none"});
inline constexpr ChoiceOption<StepRuleKind> kLineSearch{
    "line_search", kStepRuleNames, "The step rule of a line-search method; none takes whole steps."};

inline constexpr RealOption kSufficientDecrease{
    "sufficient_decrease", 0, 0, 0.499,
    "The share of the tangent's decrease that a line search must achieve; 0 leaves it to the step rule."};
inline constexpr RealOption kWolfeCurvature{
    "wolfe_curvature", 0, 0, 0.999,
    "The share of the slope that may remain after a Wolfe search; 0 leaves it to the method."};

inline constexpr ChoiceOption<IntervalMethod> kIntervalMethod{"interval_method", kIntervalMethodNames,
                                                              "How one_dimensional narrows its bracket."};

// The options' step rule. What they leave open comes from the method's own.
StepRuleSettings step_rule_settings(const Options& options, StepRuleSettings usual = {});

}  // namespace cordon
