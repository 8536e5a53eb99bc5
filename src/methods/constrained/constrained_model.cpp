#include "methods/constrained/constrained_model.hpp"

#include "globalization/trust_region_loop.hpp"
#include "methods/constrained/restoration.hpp"
#include "methods/shared/multipliers.hpp"

namespace cordon {
namespace {

// Newton steps deserve more trust than those of a quasi-Newton model that has learnt nothing yet.
constexpr double kFirstNewtonRadius = 10;
constexpr double kFirstSecantRadius = 1;
constexpr double kLeastRestartRadius = 1e-3;
// An estimate above this multiple of the gradient comes from nearly dependent rows, and zeros are safer.
constexpr double kLargestMultiplierEstimate = 1e3;
// Multipliers that leave more than this share of the gradient are fitted afresh.
constexpr double kLargestTrustedStationarity = 0.1;
// Costs are often sums of terms much larger than themselves, so their noise is far above an ulp.
constexpr double kCostNoise = 1e-13;
constexpr double kNeutralRatio = 0.3;
constexpr double kWildRatio = -10;
// Restorations in a row that may each start from much the same violation.
constexpr int kMostVainRestorations = 10;  // 3 to 1,000 solve the same problems

}  // namespace

ConstrainedModel::ConstrainedModel(LocalProblem& local, double first_radius)
    : local_(local),
      program_(local),
      radius_(first_radius > 0              ? first_radius
              : local.has_exact_curvature() ? kFirstNewtonRadius
                                            : kFirstSecantRadius) {}

void ConstrainedModel::run(RadiusRule& region, Acceptance& acceptance) {
  if (!meet_linear_rows(local_, program_)) return;
  start_multipliers();
  begin();
  run_trust_region(*this, region, acceptance, local_.context().progress);
}

void ConstrainedModel::start_multipliers() {
  const Problem& problem = local_.context().problem;
  if (!has_warm_start(problem) || local_.context().progress.iterations() > 0) return estimate_multipliers();
  const Vector multipliers = warm_row_multipliers(problem);
  local_.set_multipliers(multipliers);
  program_.restart(multipliers, problem.warm_start.bound_multipliers);
}

// From the program with the identity for a Hessian, which also gives a first guess at the active set.
void ConstrainedModel::estimate_multipliers() {
  const bool is_usable = local_.context().problem.constraints.size > 0 &&
                         program_.solve({&program_.identity(), local_.gradient()}) == QpStatus::optimal &&
                         max_norm(program_.multipliers()) <
                             kLargestMultiplierEstimate * std::max(1.0, max_norm(local_.gradient()));
  if (is_usable) return local_.set_multipliers(program_.multipliers());
  local_.set_multipliers(Vector(local_.multipliers().size()));
}

Step ConstrainedModel::propose(double radius) {
  radius_ = radius;
  return find_step(radius);
}

bool ConstrainedModel::accept_program_step() {
  if (!local_.accept(program_.multipliers())) return false;
  if (local_.context().problem.constraints.size > 0 &&
      local_.errors().stationarity > kLargestTrustedStationarity) {
    program_.refit_multipliers();
  }
  return true;
}

double ConstrainedModel::seen_through_noise(double decrease, double predicted) const {
  const double noise = kCostNoise * std::abs(local_.point().cost);
  return std::max(std::abs(decrease), predicted) <= noise ? kNeutralRatio * predicted : decrease;
}

void ConstrainedModel::learn_unless_wild(double decrease, double predicted) {
  if (decrease > kWildRatio * predicted) local_.learn_from_rejection();
}

bool ConstrainedModel::refine() {
  if (!local_.is_feasible()) return false;
  radius_ = std::max(radius_, kLeastRestartRadius);
  return local_.refine_differences();
}

bool ConstrainedModel::restore() {
  if (local_.is_feasible()) return false;
  vain_restorations_ = local_.violation() < least_restored_from_ / 2 ? 0 : vain_restorations_ + 1;
  least_restored_from_ = std::min(least_restored_from_, local_.violation());
  if (vain_restorations_ > kMostVainRestorations ||
      !restore_feasibility(local_, program_, restoration_target(), radius_)) {
    return false;
  }
  estimate_multipliers();
  begin();
  return true;
}

}  // namespace cordon
