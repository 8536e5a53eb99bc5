// The options of the step rule, for every family that searches along lines.
#pragma once

#include "globalization/line_search.hpp"
#include "solve/options.hpp"

namespace cordon {

inline constexpr auto kStepRuleNames = std::to_array<std::string_view>(
    {"auto", "armijo", "backtracking", "goldstein", "wolfe", "strong_wolfe", "exact", "nonmonotone", "none"});
inline constexpr ChoiceOption<StepRuleKind> kLineSearch{
    "line_search", kStepRuleNames, "The step rule of a line-search method; none takes whole steps."};

// The options' step rule. What they leave open comes from the method's own.
StepRuleSettings step_rule_settings(const Options& options, StepRuleSettings usual = {});

}  // namespace cordon
