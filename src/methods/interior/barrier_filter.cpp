#include "methods/interior/barrier_filter.hpp"

#include "globalization/acceptance.hpp"

namespace cordon {
namespace {

// Multiples of the first infeasibility. The paper's ceiling of 1e4 lets an early step leave for another
// basin.
constexpr double kNearlyFeasible = 1e-4;
constexpr double kCeiling = 100;
constexpr double kInfeasibilityMargin = 1e-5;
constexpr double kCostMargin = 1e-8;
constexpr double kArmijoShare = 1e-8;
constexpr double kSlopePower = 2.3;
constexpr double kInfeasibilityPower = 1.1;

double cost_noise(const Merits& merits, double mu) {
  return rounding_level(std::abs(merits.cost) + mu * std::abs(merits.barrier));
}

}  // namespace

BarrierFilter::BarrierFilter(double first_infeasibility)
    : nearly_feasible_(std::max(1.0, first_infeasibility) * kNearlyFeasible), funnel_(first_infeasibility) {
  filter_.ceiling = std::max(1.0, first_infeasibility) * kCeiling;
}

Filter::Pair BarrierFilter::envelope(const Merits& merits, double mu) {
  return {merits.barrier_cost(mu) - kCostMargin * merits.infeasibility + cost_noise(merits, mu),
          (1 - kInfeasibilityMargin) * merits.infeasibility};
}

bool BarrierFilter::allows(const Merits& trial, double mu) const {
  return trial.has_value() && filter_.allows({trial.barrier_cost(mu), trial.infeasibility});
}

// The switching condition (19): the step promises more in the cost than there is to gain in feasibility.
bool BarrierFilter::is_for_cost(const Search& search) {
  return search.slope < 0 && search.fraction * std::pow(-search.slope, kSlopePower) >
                                 std::pow(search.from.infeasibility, kInfeasibilityPower);
}

bool BarrierFilter::lowers_cost(const Search& search, const Merits& trial) {
  return trial.barrier_cost(search.mu) - search.from.barrier_cost(search.mu) <=
         kArmijoShare * search.fraction * search.slope + cost_noise(search.from, search.mu);
}

bool BarrierFilter::accepts(const Search& search, const Merits& trial) const {
  // For a gain in feasibility the cost may rise by this multiple of its size, or of the least size.
  constexpr double kLargestRise = 1e5;
  constexpr double kLeastSize = 10;
  if (!allows(trial, search.mu)) return false;
  if (search.from.infeasibility <= nearly_feasible_ && is_for_cost(search)) return lowers_cost(search, trial);
  const Filter::Pair wanted = envelope(search.from, search.mu);
  const double cost = trial.barrier_cost(search.mu);
  return cost <= wanted.cost ||
         (trial.infeasibility < wanted.violation &&
          cost - wanted.cost <= kLargestRise * std::max(kLeastSize, std::abs(wanted.cost)));
}

// The curvature of the rows makes long Newton steps raise the infeasibility, although the next would remove
// that again. So a limited number pass within a funnel that starts at the first infeasibility (Gould and
// Toint 2010), unless the cost rises by far more than was planned.
bool BarrierFilter::admits_on_credit(const Search& search, const Merits& trial) {
  constexpr double kLargestExcess = 10;
  constexpr double kNarrowing = 0.8;  // 0.9 takes the same iterations
  const double rise = trial.barrier_cost(search.mu) - search.from.barrier_cost(search.mu);
  const double planned = is_for_cost(search) ? 0 : std::abs(search.fraction * search.slope);
  if (!(trial.infeasibility < funnel_ && rise <= kLargestExcess * planned)) return false;
  funnel_ *= kNarrowing;
  clear();
  return true;
}

void BarrierFilter::record(const Search& search, const Merits& trial) {
  if (!is_for_cost(search) || !lowers_cost(search, trial)) remember(search.from, search.mu);
}

void BarrierFilter::remember(const Merits& merits, double mu) { filter_.add(envelope(merits, mu)); }

// (23)
double BarrierFilter::least_fraction(const Search& search) const {
  constexpr double kSafety = 0.05;
  constexpr double kLeastFraction = 1e-12;
  const double infeasibility = search.from.infeasibility;
  double least = kInfeasibilityMargin;
  if (search.slope < 0) least = std::min(least, kCostMargin * infeasibility / -search.slope);
  if (search.slope < 0 && infeasibility <= nearly_feasible_) {
    least =
        std::min(least, std::pow(infeasibility, kInfeasibilityPower) / std::pow(-search.slope, kSlopePower));
  }
  return std::max(kLeastFraction, kSafety * least);
}

}  // namespace cordon
