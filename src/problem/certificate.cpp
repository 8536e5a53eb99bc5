#include "problem/certificate.hpp"

namespace cordon {
namespace {

using Test = Shortfall::Test;

// An entry that is all noise is held to no tighter a tolerance than this. Differences of single-precision
// values reach it; the jump at a kink, which looks like noise, does not.
constexpr double kToleranceAtFloor = 1e-5;

// Multipliers that pass the slope of the cost by this much mostly cancel each other.
constexpr double kCancellingMultipliers = 1e6;

// The bounds of the tests without units, which all follow the one tolerance.
struct RelativeTolerances {
  explicit RelativeTolerances(double tolerance, double margin = 1)
      : cancellation(std::sqrt(tolerance)),
        gain(TUNE("GAIN", 1) * tolerance * margin),
        decrement(square(margin) * tolerance * std::max(tolerance, 1e-6)) {}

  // Of a slope, beside its terms. The gain is quadratic in that share.
  double cancellation;
  // Of the cost. The margin leaves a problem of unit size to the absolute test.
  double gain;
  // Of the cost, for the gain of Newton's step along one axis. In a narrow valley a joint move gains more by
  // the condition number, so this is far lower, but by default still above the rounding of the cost.
  double decrement;
};

double entry_of(View evidence, Index j) { return evidence.empty() ? 0 : evidence[j]; }

// The error over what is allowed, where zero is within any bound.
double excess_of(double error, double allowed) { return error > 0 ? error / allowed : 0; }

class Examination {
 public:
  Examination(const Candidate& candidate, const Sizes& sizes, const Tolerances& tolerances,
              const Scaling* units)
      : at_(candidate),
        sizes_(sizes),
        units_(units),
        tolerance_(tolerances.optimality),
        margin_(tolerances.margin),
        is_last_word_(tolerances.waived),
        usual_(tolerance_, is_last_word_ ? 1 : margin_),
        at_floor_(std::max(tolerance_, kToleranceAtFloor)) {
    size_cost();
  }

  void judge_variable(Index j, Indices* uncancelled) {
    const double slope = std::abs(at_.gradient[j]);
    const double room = at_.bounds.room(j, at_.x[j], -at_.gradient[j]);
    if (slope == 0 || room <= 0) return;
    const double size = size_of(j);
    const bool is_noise = slope <= entry_of(sizes_.noise, j) || room <= rounding_of_terms(std::abs(at_.x[j]));
    const bool is_at_floor = is_noise || slope * std::min(room, size) <= kEpsilon * cost_size_;
    double residual = 0;
    if (units_ != nullptr) {
      const double unit = units_->cost / units_->variable(j);
      const double distance = room * units_->variable(j);
      residual = at_.rows.empty()
                     ? stationarity_residual(slope * unit, distance)
                     : stationarity_residual(slope * unit, distance,
                                             std::min(sizes_.terms[j] * unit, steepest_for_user_));
      judge_absolute(Test::stationarity, j, is_at_floor, residual);
    }

    const RelativeTolerances& tolerances = is_at_floor ? at_floor_ : usual_;
    const double variation = entry_of(sizes_.variations, j);
    const double own_slope = std::max(variation, entry_of(sizes_.first_slopes, j));
    double allowed =
        std::max({tolerances.gain * cost_size_ / std::min(room, size),
                  sizes_.has_kinks ? 0 : std::sqrt(tolerances.decrement * cost_size_ * variation / size),
                  tolerances.gain * std::min(sizes_.terms[j], steepest_ / size)});
    // Nor does the curvature that such multipliers lend to the Lagrangian.
    if (!at_.rows.empty())
      allowed =
          std::min(allowed, tolerances.cancellation * std::max(steepest_, cost_size_) / std::min(room, size));
    if (has_vanished()) allowed = std::max(allowed, tolerances.gain * own_slope);
    // A slope that only the variable's size excuses from the absolute test has to cancel by itself.
    const double coupling = is_noise || residual <= tolerance_ ? entry_of(sizes_.couplings, j) : 0;
    const double cancelled = tolerances.cancellation * std::max({sizes_.terms[j], variation, coupling, TUNE("FS", 1e-3) * own_slope});
    if (TUNE("DBG", 0) && slope * size > TUNE("DBG", 0))
      printf(
          "D j=%ld x=%.3g p=%.3g room=%.3g floor=%d noise=%.3g allowed=%.3g canc=%.3g T=%.3g terms=%.3g "
          "first=%.3g phi=%.3g negl=%.3g margin=%g\n",
          j, at_.x[j], slope, room, is_at_floor, entry_of(sizes_.noise, j), allowed, cancelled, variation,
          sizes_.terms[j], entry_of(sizes_.first_slopes, j), cost_size_, negligible_cost_, margin_);  // TUNE
    if (slope <= cancelled && slope <= allowed && room >= size) return;
    // The slope is then the multiplier of a bound.
    if (room <= tolerances.cancellation * size) return add_to_gap(j, slope * room);
    note(Test::gain, j, slope / allowed);
    note(Test::cancellation, j, slope / cancelled);
    if (slope > cancelled && uncancelled != nullptr) uncancelled->push_back(j);
  }

  void judge_row(Index i) {
    const double violation = std::abs(at_.limits.excess(i, at_.rows[i]));
    const double y = std::abs(entry_of(at_.multipliers, i));
    const double slack = slack_of(at_.limits, i, at_.rows[i], entry_of(at_.multipliers, i));
    const double terms = sizes_.row_terms[i] + std::abs(at_.rows[i]);
    note(Test::feasibility, i, excess_of(violation, sizes_.row_tolerances[i]));
    // A multiplier of a sign that no limit justifies counts over a move of the row's own size.
    const double product = y * (std::isinf(slack) ? std::max(1.0, terms) : std::max(slack, violation));
    // A violation is the rows' own matter, and has its margin there.
add_to_gap(std::ssize(at_.x) + i, violation > slack && !is_last_word_ ? margin_ * product : product);
    if (units_ == nullptr) return;
    const double unit = units_->row(i);
    certificate_.violation = std::max(certificate_.violation, violation * unit);
    judge_absolute(Test::complementarity, i,
                   slack <= rounding_of_terms(terms) || product <= kEpsilon * cost_size_,
                   complementarity_residual(y * units_->cost / unit, slack * unit));
  }

  // The gap is the first-order estimate of the error in the cost.
  Certificate conclude() {
    const SubgradientError& error = at_.subgradient;
    const double floor = std::max(sizes_.cost_noise, has_vanished() ? negligible_cost_ : 0);
    certificate_.allowed_gap = std::max(usual_.gain * cost_size_, floor);
    add_to_gap(kLoss, error.gap);
    if (TUNE("DBG", 0))
      printf("D gap=%.3g allowed=%.3g noise=%.3g negl=%.3g phi=%.3g\n", gap_, certificate_.allowed_gap,
             sizes_.cost_noise, negligible_cost_, cost_size_);  // TUNE

    note(Test::gap, largest_in_gap_, excess_of(gap_, certificate_.allowed_gap));
    if (units_ != nullptr) {
      judge_absolute(
          Test::stationarity, kLoss, error.gap <= sizes_.cost_noise && error.outside <= rounding_of_terms(1),
          subgradient_residual({error.gap * units_->cost, error.outside, error.value * units_->cost}));
    }
    return certificate_;
  }

 private:
  static constexpr Index kLoss = -1;

  double size_of(Index j) const { return std::max(1.0, std::abs(at_.x[j])); }

  // A cost that tends to zero has no size of its own. It has vanished once it is negligible beside the effect
  // of a relative change of x, or, if x tends to zero too, both beside the start and beside its surroundings.
  void size_cost() {
    double relative_effect = 0;
    double effect = 0; double fall = 0; cost_size_ = std::max(std::abs(at_.cost), sizes_.least_cost);
    for (Index j = 0; j < std::ssize(at_.x); ++j) {
      const double slope = std::abs(at_.cost_gradient[j]);
      if (at_.bounds.is_fixed(j) || slope >= kHuge) continue;
      const double variation = entry_of(sizes_.variations, j);
      steepest_ = std::max(steepest_, slope * size_of(j));
      if (units_ != nullptr)
        steepest_for_user_ = std::max(steepest_for_user_, slope * units_->cost / units_->variable(j));
      cost_size_ = std::max(cost_size_, slope * std::abs(at_.x[j]));
      relative_effect += variation * square(at_.x[j]) / size_of(j);
      effect += (variation + slope) * size_of(j); fall += slope * size_of(j);
    }
    // Curvature that comes from multipliers which cancel each other says nothing of the cost.
    if (max_norm(at_.multipliers) > kCancellingMultipliers * steepest_) relative_effect = effect = steepest_;
    const double tolerance = std::max(tolerance_, Tolerances().optimality);
    const double share = RelativeTolerances(tolerance).decrement;
    const double margin = is_last_word_ ? 1 : margin_;
    negligible_cost_ = margin * share * relative_effect;
    // A convex cost can fall to zero only if its slopes can take it there.
    if (is_last_word_ || std::abs(at_.cost) <= 4 * fall) {
      negligible_cost_ = std::max(negligible_cost_, std::min(square(square(margin_)) * share * sizes_.first_cost, margin_ * tolerance * effect));
    }
    if (is_last_word_) negligible_cost_ = std::max(negligible_cost_, std::min(rounding_of_terms(effect), tolerance * sizes_.first_cost));
    negligible_cost_ = std::min(negligible_cost_, std::max(TUNE("VAN", 1e-4) * sizes_.first_cost, TUNE("VAN2", 1e-12)));
  }

  bool has_vanished() const { return std::abs(at_.cost) <= negligible_cost_; }

  void judge_absolute(Test test, Index index, bool is_at_floor, double residual) {
    certificate_.stationarity = std::max(certificate_.stationarity, residual);
    if (!is_at_floor) note(test, index, excess_of(residual, tolerance_));
  }

  void add_to_gap(Index index, double term) {
    gap_ += term;
    if (term <= largest_term_) return;
    largest_term_ = term;
    largest_in_gap_ = index;
  }

  void note(Test test, Index index, double excess) {
    Shortfall& worst = certificate_.worst;
 certificate_.largest_excess = std::max(certificate_.largest_excess, std::isnan(excess) ? kInfinity : excess);
    if (excess <= 1 || test < worst.test || (test == worst.test && excess <= worst.excess)) return;
    worst = {test, index, excess};
  }

  const Candidate& at_;
  const Sizes& sizes_;
  const Scaling* units_;
  double tolerance_;
  double margin_;
  bool is_last_word_;
  RelativeTolerances usual_;
  RelativeTolerances at_floor_;
  // Terms beyond the steepest slope of the cost come from multipliers that cancel each other, and excuse
  // nothing.
  double steepest_ = 0;
  double steepest_for_user_ = 0;
  double cost_size_ = 0;
  double negligible_cost_ = 0;
  double gap_ = 0;
  double largest_term_ = 0;
  Index largest_in_gap_ = kLoss;
  Certificate certificate_;
};

// Variables count as at least `least_size`, so that a row whose terms all tend to zero can be met.
double tolerance_of(const RowSize& row, double tolerance, double least_size, Margin margin) {
  // A row's terms are often far larger than what its user would call its size. Newton's method doubles the
  // digits at each step, so the margin costs a fraction of an iteration.
  const double share = margin == Margin::wanted ? TUNE("THETA", 0.01) : 1;

  const double relative = share * tolerance * (row.terms + least_size * (row.slopes + row.first_size));
  const double floor = rounding_of_terms(row.terms) + 2 * kEpsilon * row.slopes;
  return std::max(std::min(tolerance / row.unit, relative), floor);
}

}  // namespace

Certificate certify(const Candidate& candidate, const Sizes& sizes, const Tolerances& tolerances,
                    const Scaling* units, Indices* uncancelled) {
  CORDON_EXPECTS(candidate.gradient.size() == candidate.x.size() && sizes.terms.size() == candidate.x.size());
  CORDON_EXPECTS(sizes.row_tolerances.size() == candidate.rows.size() && tolerances.optimality >= 0);
  Examination examination(candidate, sizes, tolerances, units);
  if (uncancelled != nullptr) uncancelled->clear();
  for (Index j = 0; j < std::ssize(candidate.x); ++j) examination.judge_variable(j, uncancelled);
  for (Index i = 0; i < std::ssize(candidate.rows); ++i) examination.judge_row(i);
  return examination.conclude();
}

double row_tolerance(const RowSize& row, double feasibility_tolerance, Margin margin) {
  return tolerance_of(row, feasibility_tolerance, margin == Margin::wanted ? TUNE("KAPPA", 1e-2) : 1, margin);
}

// Equations are all that fixes x, so even a variable far below its unit has to be right.
double equation_tolerance(const RowSize& equation, double feasibility_tolerance, Margin margin) {
  // A tighter tolerance leaves the product as it is, at a few dozen ulps.
  constexpr double kLeastSize = 1e-6;
  const double tightening = std::max(1.0, Tolerances().feasibility / std::max(feasibility_tolerance, kEpsilon));
  return tolerance_of(equation, feasibility_tolerance, kLeastSize * tightening, margin);
}

}  // namespace cordon
