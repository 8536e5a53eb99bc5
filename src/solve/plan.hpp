// What runs, in which order, and why. docs/architecture.md shows the table.
#pragma once

#include "solve/method.hpp"

namespace cordon {

// How a stage ended, as a bit.
using Endings = unsigned;
inline constexpr Endings kBegun = 1U << 0U;       // no stage has run yet
inline constexpr Endings kSolved = 1U << 1U;      // certified, or unbounded
inline constexpr Endings kSlow = 1U << 2U;        // its budget is spent, or it crawls
inline constexpr Endings kStuck = 1U << 3U;       // stalled
inline constexpr Endings kInfeasible = 1U << 4U;  // at a local minimizer of the violation
inline constexpr Endings kSampled = 1U << 5U;     // models from values have reached their final resolution
inline constexpr Endings kNoisy = 1U << 6U;       // they have met noise
inline constexpr Endings kPlateau = 1U << 7U;     // parameters have lost their effect
inline constexpr Endings kNearRoot = 1U << 8U;    // all residuals are tiny, but not beside their own terms
inline constexpr Endings kDegenerate = 1U << 9U;  // certified by multipliers that cancel each other

// "slow progress or a stall"
String describe_endings(Endings endings);

struct Stage {
  enum class From {
    best,  // of the ends so far
    start,
    relative_start,   // with each variable's magnitude there as its unit
    unscaled_start,   // with the variables in the user's units, if the first stage had others
    across_tangents,  // a step from the best end, across the constraints that touch there
    balanced,         // the best end, with each equation in a unit of its own
  };

  Endings after;              // of the best end so far
  std::string_view method;    // "auto" for the plan of the same problem with differences
  std::string_view settings;  // options; the stage is passed over if the user has chosen one of them
  From from = From::best;
  Index budget = 0;  // of iterations, with the next; none if it is zero
  Index budget_per_variable = 0;

  Index iterations(const Problem& problem) const;
  // The user's options with the stage's settings, unless they clash.
  std::optional<Options> options(Options given) const;
  std::string_view origin() const;
  bool restarts() const { return from >= From::start && from <= From::unscaled_start; }
};

struct Plan {
  std::string_view problems;
  bool (*suits)(const Problem& problem, const Options& options);
  List<Stage> stages;
};

// The first plan that suits the problem, and starts with a method that takes it; null if there is none. For a
// method that the options name, the plan must start with that.
const Plan* find_plan(const Problem& problem, const Options& options);

// The stages that follow from this first method, which need not start any plan.
List<Stage> stages_from(const Method& first, const Problem& problem, const Options& options);

// All plans, as a table in Markdown.
String describe_plans();

}  // namespace cordon
