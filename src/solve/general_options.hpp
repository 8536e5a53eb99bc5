// The options that every method honours.
#pragma once

#include <array>

#include "problem/assembly.hpp"
#include "problem/derivatives/differences.hpp"
#include "solve/option.hpp"

namespace cordon {

inline constexpr ChoiceOption<Index> kMethod{
    "method", {}, "The method; auto picks one from what the problem gives."};

inline constexpr RealOption kTolerance{
    "tolerance", 1e-8, 0, kInfinity,
    "The largest stationarity that counts as converged; the tests without units follow it."};

inline constexpr RealOption kFeasibilityTolerance{
    "feasibility_tolerance", 1e-8, 0, kInfinity,
    "The most by which a converged point may violate a constraint."};

inline constexpr IntegerOption kMaxIterations{"max_iterations", 1e6, 0, kInfinity,
                                              "The most iterations, those with a rejected step included."};

inline constexpr IntegerOption kMaxEvaluations{"max_evaluations", kInfinity, 1, kInfinity,
                                               "The most points at which values are asked for."};

inline constexpr RealOption kMaxSeconds{
    "max_seconds", kInfinity, 0, kInfinity,
    "The most wall-clock time, checked before each callback and factorization."};

inline constexpr RealOption kUnboundedBelow{
    "unbounded_below", -kHuge, -kInfinity, kInfinity,
    "A feasible cost that falls below this is unbounded; by default only once x has run away too."};

inline constexpr auto kStorageNames = std::to_array<std::string_view>({"auto", "dense", "sparse"});
inline constexpr ChoiceOption<Storage> kAlgebra{"algebra", kStorageNames,
                                                "How matrices are stored; auto goes by size and density."};

inline constexpr auto kDifferencingNames = std::to_array<std::string_view>({"forward", "central", "wide"});
inline constexpr ChoiceOption<Differencing> kDifferences{
    "differences", kDifferencingNames,
    "The first scheme for missing derivatives; later ones follow as needed. wide suits single-precision "
    "noise."};

inline constexpr BooleanOption kRoot{
    "root", false,
    "Whether the residuals are equations: converged then needs each within feasibility_tolerance of zero."};

inline constexpr BooleanOption kWarmStart{"warm_start", false,
                                          "Whether a solver handle starts from the units, multipliers, "
                                          "radius and quasi-Newton matrix of its last solve."};

inline constexpr IntegerOption kThreads{
    "threads", 1, 1, 256, "The threads that share the blocks of groups. Any number gives the same bits."};

inline constexpr BooleanOption kPrintLog{"print_log", false, "Whether the log also goes to standard output."};

inline constexpr auto kGeneralOptions = std::to_array<const Option*>(
    {&kMethod, &kTolerance, &kFeasibilityTolerance, &kMaxIterations, &kMaxEvaluations, &kMaxSeconds,
     &kUnboundedBelow, &kAlgebra, &kDifferences, &kRoot, &kWarmStart, &kThreads, &kPrintLog});

}  // namespace cordon
