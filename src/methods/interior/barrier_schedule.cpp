#include "methods/interior/barrier_schedule.hpp"

namespace cordon {
namespace {

constexpr double kLargestRiseOfMu = 1e3;

}  // namespace

BarrierSchedule::BarrierSchedule(BarrierProblem& problem, double first_mu)
    : problem_(problem),
      mu_(problem.barrier().side_count() > 0 ? first_mu : problem.least_barrier()),
      first_mu_(mu_),
      first_infeasibility_(problem.merits().infeasibility),
      largest_mu_(kLargestRiseOfMu * problem.barrier().mean_product()),
      is_free_(problem.barrier().side_count() > 0),
      work_(problem.barrier().size()) {}

// Large multipliers make the dual errors large in proportion: Wächter and Biegler (2006), (5).
BarrierSchedule::Errors BarrierSchedule::measure_errors() {
  constexpr double kModerateMultiplier = 100;
  Barrier& barrier = problem_.barrier();
  copy(problem_.lagrangian_gradient(), work_);
  barrier.add_multipliers(work_);
  double sum = 0;
  for (const double y : problem_.multipliers()) sum += std::abs(y);
  for (const double z : barrier.multipliers()) sum += z;
  const double mean = sum / std::max<Index>(1, std::ssize(problem_.multipliers()) + barrier.side_count());
  return {max_norm(work_), max_norm(problem_.residual()), std::max(1.0, mean / kModerateMultiplier)};
}

bool BarrierSchedule::is_solved(const Errors& errors) const {
  constexpr double kErrorPerMu = 10;
  const double dual = std::max(errors.dual, problem_.barrier().distance_from_path(mu_));
  return std::max(errors.primal, dual / errors.multiplier_size) <= kErrorPerMu * mu_;
}

bool BarrierSchedule::gains_steadily(const Errors& errors) {
  constexpr double kLeastGain = 0.9999;
  const double error = errors.dual + errors.primal + problem_.barrier().mean_product();
  if (!(error < kLeastGain * *std::ranges::max_element(past_errors_))) return false;
  past_errors_.at(recorded_++ % past_errors_.size()) = error;
  return true;
}

// Wächter and Biegler (2006), (7): linear at first, and superlinear in the end.
bool BarrierSchedule::lower() {
  constexpr double kFactor = 0.2;
  constexpr double kPower = 1.5;
  if (mu_ <= problem_.least_barrier()) return false;
  mu_ = std::max(problem_.least_barrier(), std::min(kFactor * mu_, std::pow(mu_, kPower)));
  return true;
}

void BarrierSchedule::hold() {
  constexpr double kShareOfProduct = 0.8;
  if (!is_free_) return;
  is_free_ = false;
  set(std::max(least_free_mu(), kShareOfProduct * problem_.barrier().mean_product()));
}

// A mu that falls before the rows are nearly met leaves no room to meet them. A lower power would hold it
// back at the end too.
double BarrierSchedule::least_free_mu() const {
  const double share = std::min(1.0, least_infeasibility_ / std::max(1.0, first_infeasibility_));
  return std::max(problem_.least_barrier(),
                  std::min(problem_.barrier().mean_product(), first_mu_ * square(square(share))));
}

void BarrierSchedule::restart() {
  first_infeasibility_ = least_infeasibility_ = problem_.merits().infeasibility;
  past_errors_.fill(kInfinity);
}

// Under too small a mu, a step along negative curvature is blocked by the nearest limit, so the active set
// changes by one limit at a time. A larger mu smooths the problem, and lets many change at once.
bool BarrierSchedule::raise_if_crawling(bool was_convex, double fraction, const Errors& errors) {
  constexpr double kBlocked = 0.3;
  constexpr double kNearRows = 1e-3;
  constexpr Index kLongCrawl = 4;  // 3 to 6 take the same iterations
  constexpr Index kMostRaises = 3;
  constexpr double kFactor = 10;
  const bool crawls = !was_convex && fraction < kBlocked && errors.primal < kNearRows;
  crawl_ = crawls ? crawl_ + 1 : std::max<Index>(0, crawl_ - 1);
  if (crawl_ < kLongCrawl || raises_++ >= kMostRaises) return false;
  crawl_ = 0;
  set(kFactor * mu_);
  problem_.barrier().centre_multipliers(mu_, kFactor);
  return true;
}

bool BarrierSchedule::update(bool was_convex, double fraction) {
  constexpr double kShortFraction = 0.1;
  if (problem_.barrier().side_count() == 0) return false;
  least_infeasibility_ = std::min(least_infeasibility_, problem_.merits().infeasibility);
  const Errors errors = measure_errors();
  if (is_free_) {
    if (!gains_steadily(errors)) hold();
    return true;
  }
  if (raise_if_crawling(was_convex, fraction, errors)) return true;
  if (fraction < kShortFraction || !is_solved(errors)) return false;
  is_free_ = was_convex && mu_ > problem_.least_barrier() && gains_steadily(errors);
  if (is_free_) return true;
  const double before = mu_;
  while (is_solved(errors) && lower()) {
  }
  return mu_ < before;
}

void BarrierSchedule::set(double mu) { mu_ = std::max(problem_.least_barrier(), std::min(largest_mu_, mu)); }

}  // namespace cordon
