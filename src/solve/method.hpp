// How a method makes itself known. Each file of families/ declares one family.
#pragma once

#include "methods/context.hpp"
#include "solve/options.hpp"

namespace cordon {

// The parts that a problem may have, as a set of bits.
using Features = unsigned;
inline constexpr Features kSmoothObjective = 1U << 0U;
inline constexpr Features kNonsmoothObjective = 1U << 1U;
inline constexpr Features kSquaredResiduals = 1U << 2U;
inline constexpr Features kRobustLoss = 1U << 3U;
inline constexpr Features kNonsmoothLoss = 1U << 4U;
inline constexpr Features kBounds = 1U << 5U;
inline constexpr Features kLinearEqualities = 1U << 6U;
inline constexpr Features kLinearInequalities = 1U << 7U;
inline constexpr Features kNonlinearEqualities = 1U << 8U;
inline constexpr Features kNonlinearInequalities = 1U << 9U;
inline constexpr Features kJacobianProducts = 1U << 10U;  // in place of a matrix
inline constexpr Features kPreconditioner = 1U << 11U;
inline constexpr Features kManifolds = 1U << 12U;
inline constexpr Features kProximalTerm = 1U << 13U;
inline constexpr Features kCoarseProblems = 1U << 14U;
inline constexpr Features kSeveralObjectives = 1U << 15U;
inline constexpr Features kPlayers = 1U << 16U;

inline constexpr Features kSmoothLoss = kSquaredResiduals | kRobustLoss;
inline constexpr Features kLinearConstraints = kLinearEqualities | kLinearInequalities;
inline constexpr Features kConstraints = kLinearConstraints | kNonlinearEqualities | kNonlinearInequalities;

Features features_of(const Problem& problem);
// "bounds and linear equalities"
String describe(Features features, std::string_view conjunction = "and");

// Texts are string literals.
struct Method {
  std::string_view name;
  std::string_view help;    // one line
  std::string_view source;  // authors and year
  Features takes = 0;
  Features needs = 0;  // at least one of these, if there are any
  void (*run)(Context& context, const Options& options) = nullptr;

  // Any further reason not to take a problem, to follow the method's name; empty if there is none.
  String (*objection)(const Problem& problem, const Options& options) = nullptr;
  Storage storage = Storage::automatic;  // that it needs for the Jacobians
  bool samples = false;                  // whether it works without derivatives, given or differenced
  bool keeps_units = false;              // whether estimated ones would harm it
  // Whether it can work on a residual Jacobian in blocks. So must the later stages of its plan.
  bool (*takes_blocks)(const Problem& problem, const Options& options) = nullptr;
};

struct Family {
  std::string_view title;
  std::span<const Option* const> options;
  std::span<const Method> methods;
  // Adds to every result what this family's users expect, whichever method ran. It may take the iterate's
  // Jacobians, and must call no callback.
  void (*report)(Context& context, const Options& options, Result& result) = nullptr;
};

}  // namespace cordon
