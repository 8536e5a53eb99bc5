// The options of the trust-region methods for a smooth objective. Other families read them too.
#pragma once

#include "methods/smooth/trust_region.hpp"
#include "solve/options.hpp"

namespace cordon {

inline constexpr ChoiceOption<CurvatureKind> kCurvature{
    "curvature", kCurvatureNames,
    "The source of second derivatives. exact and products use differences of gradients where none are "
    "given; discovered starts as products, and builds a sparse matrix if they show a pattern."};

inline constexpr ChoiceOption<StepKind> kStep{"step", kStepNames, "The solver of the subproblem."};

inline constexpr auto kRadiusNames = std::to_array<std::string_view>(
    {"classical", "hei", "fan_yuan", "retrospective", "trs", "trn", "tri", "trz", "tro"});
inline constexpr ChoiceOption<RadiusKind> kRadiusRule{"radius_rule", kRadiusNames,
                                                      "How the radius changes; trz is Zhang's rule."};

inline constexpr auto kAcceptanceNames =
    std::to_array<std::string_view>({"auto", "monotone", "nonmonotone", "backtracking"});
inline constexpr ChoiceOption<AcceptanceKind> kAcceptance{"acceptance", kAcceptanceNames,
                                                          "When a step is taken."};

inline constexpr auto kBoundHandlingNames =
    std::to_array<std::string_view>({"projected", "coleman_li", "wang_yuan"});
inline constexpr ChoiceOption<BoundHandling> kBoundHandling{
    "bound_handling", kBoundHandlingNames,
    "Projected searches, or an affine scaling that stays strictly inside."};

inline constexpr auto kRejectedStepNames =
    std::to_array<std::string_view>({"auto", "ignore", "khalfan", "gradient"});
inline constexpr ChoiceOption<Index> kRejectedSteps{
    "rejected_steps", kRejectedStepNames,
    "What a quasi-Newton matrix learns from a rejected step: nothing, its value, or its gradient."};

inline constexpr IntegerOption kMemory{"memory", 10, 1, 500,
                                       "The pairs of vectors that a limited-memory matrix keeps."};

inline constexpr RealOption kInitialRadius{"initial_radius", 0, 0, 1e100,
                                           "The first radius; 0 takes it from the problem."};

TrustRegionSettings trust_region_settings(const Options& options);

}  // namespace cordon
