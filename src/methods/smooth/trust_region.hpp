// Trust-region and regularization methods for a smooth objective, with or without bounds.
#pragma once

#include "curvature/secant_updates.hpp"
#include "methods/smooth/bound_handling.hpp"
#include "methods/smooth/smooth_model.hpp"
#include "subproblem/step_solvers.hpp"

namespace cordon {

enum class CurvatureKind {
  automatic,
  exact,
  products,
  bfgs,
  sr1,
  psb,
  hybrid,
  lbfgs,
  lsr1,
  subspace,
  identity,
  discovered
};

inline constexpr auto kCurvatureNames =
    std::to_array<std::string_view>({"auto", "exact", "products", "bfgs", "sr1", "psb", "hybrid", "lbfgs",
                                     "lsr1", "subspace", "identity", "discovered"});

struct TrustRegionSettings {
  CurvatureKind curvature = CurvatureKind::automatic;
  StepKind step = StepKind::automatic;
  RadiusKind radius = RadiusKind::classical;
  AcceptanceKind acceptance = AcceptanceKind::automatic;
  BoundHandling bounds = BoundHandling::projected;
  std::optional<RejectedSteps> rejected_steps;  // by the curvature, if absent
  Index memory = 10;
  double first_radius = 0;       // zero takes it from the problem
  double power = 0;              // above 2, regularizes in place of a trust region
  bool is_update_named = false;  // as a curvature that has no kind

  // Whether the quasi-Newton matrix is Cordon's to choose, so that it may depart from the textbook.
  bool has_own_secants() const { return curvature == CurvatureKind::automatic && !is_update_named; }
};

// Chooses whatever the settings leave open. Throws if they name parts that do not fit together.
void minimize_by_trust_region(Context& context, TrustRegionSettings settings);

// The same with a source of curvature that the caller has made. `compact` is its matrix, if that is compact.
class CompactMatrix;
void minimize_with_curvature(Context& context, const TrustRegionSettings& settings, Curvature& curvature,
                             const CompactMatrix* compact = nullptr);

}  // namespace cordon
