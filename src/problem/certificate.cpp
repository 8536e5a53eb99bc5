#include "problem/certificate.hpp"

namespace cordon {
namespace {

using Test = Shortfall::Test;

// An entry that is all noise is held to no tighter a tolerance than this. Differences of single-precision
// values reach it; the jump at a kink, which looks like noise, does not.
constexpr double kToleranceAtFloor = 1e-5;

// The bounds of the tests without units, which all follow the one tolerance.
struct RelativeTolerances {
  explicit RelativeTolerances(double tolerance, double margin = 1)
      : cancellation(std::sqrt(tolerance)),
        gain(tolerance * margin),
        decrement(square(margin) * tolerance * std::max(tolerance, 1e-6)) {}

  // Of a slope, beside its terms. The gain is quadratic in that share.
  double cancellation;
  // Of the cost, for what a move of a variable's own size would gain at its present slope.
  double gain;
  // Of the cost, for the gain of Newton's step along one axis. In a narrow valley a joint move gains more by
  // the condition number, so this is far lower, but by default still above the rounding of the cost.
  double decrement;
};

double entry_of(View evidence, Index j) { return evidence.empty() ? 0 : evidence[j]; }

// The error over what is allowed, where zero is within any bound.
double excess_of(double error, double allowed) { return error == 0 ? 0 : error / allowed; }

class Examination {
 public:
  Examination(const Candidate& candidate, const Sizes& sizes, const Tolerances& tolerances,
              const Scaling* units)
      : at_(candidate),
        sizes_(sizes),
        units_(units),
        tolerances_(tolerances),
        margin_(tolerances.is_last_word ? 1 : tolerances.margin),
        usual_(tolerances.optimality, margin_),
        at_floor_(std::max(tolerances.optimality, kToleranceAtFloor)) {
    size_cost();
  }

  void judge_variable(Index j, Indices* uncancelled) {
    // A slope may fall this much further than the tolerance on cancellation asks, and still be real.
    constexpr double kShareOfFirstSlope = 1e-3;
    const double slope = std::abs(at_.gradient[j]);
    const double room = at_.bounds.room(j, at_.x[j], -at_.gradient[j]);
    if (slope == 0 || room <= 0) return;
    const double size = size_of(j);
    const bool is_noise = slope <= entry_of(sizes_.noise, j) || room <= rounding_of_terms(std::abs(at_.x[j]));
    const bool is_at_floor = is_noise || slope * std::min(room, size) <= kEpsilon * cost_size_;
    const double residual = residual_for_user(j, slope, room);
    judge_absolute(Test::stationarity, j, is_at_floor, residual);

    const RelativeTolerances& relative = is_at_floor ? at_floor_ : usual_;
    const double allowed = slope_without_gain(j, std::min(room, size), relative);
    // A slope that only the variable's size excuses from the absolute test has to cancel by itself.
    const double coupling =
        is_noise || residual <= tolerances_.optimality ? entry_of(sizes_.couplings, j) : 0;
    const double cancelled =
        relative.cancellation * std::max({sizes_.terms[j], entry_of(sizes_.variations, j), coupling,
                                          kShareOfFirstSlope * entry_of(sizes_.first_slopes, j)});
    if (slope <= cancelled && slope <= allowed && room >= size) return;
    // The slope is then the multiplier of a bound.
    if (room <= relative.cancellation * size) return add_to_gap(j, slope * room);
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
    // A violation has its margin in the row's own tolerance.
    add_to_gap(std::ssize(at_.x) + i, violation > slack ? margin_ * product : product);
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
    certificate_.allowed_gap =
        std::max({usual_.gain * cost_size_, sizes_.cost_noise, has_vanished() ? negligible_cost_ : 0});
    add_to_gap(kLoss, error.gap);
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

  // What the cost changes by, summed over the variables.
  struct Effects {
    double relative = 0;  // from curvature, when each moves by its magnitude
    double whole = 0;     // from slopes and curvature, when each moves by its size
    double linear = 0;    // the same from slopes alone
  };

  double size_of(Index j) const { return std::max(1.0, std::abs(at_.x[j])); }
  bool has_vanished() const { return std::abs(at_.cost) <= negligible_cost_; }

  void size_cost() {
    // Multipliers that pass the slope of the cost by this much mostly cancel each other, and the curvature
    // that they lend says nothing of the cost.
    constexpr double kCancellingMultipliers = 1e6;
    Effects effects;
    cost_size_ = std::max(std::abs(at_.cost), sizes_.least_cost);
    for (Index j = 0; j < std::ssize(at_.x); ++j) {
      const double slope = std::abs(at_.cost_gradient[j]);
      if (at_.bounds.is_fixed(j) || slope >= kHuge) continue;
      const double variation = entry_of(sizes_.variations, j);
      steepest_ = std::max(steepest_, slope * size_of(j));
      if (units_ != nullptr)
        steepest_for_user_ = std::max(steepest_for_user_, slope * units_->cost / units_->variable(j));
      cost_size_ = std::max(cost_size_, slope * std::abs(at_.x[j]));
      effects.relative += variation * square(at_.x[j]) / size_of(j);
      effects.whole += (variation + slope) * size_of(j);
      effects.linear += slope * size_of(j);
    }
    if (max_norm(at_.multipliers) > kCancellingMultipliers * steepest_)
      effects.relative = effects.whole = steepest_;
    negligible_cost_ = negligible_cost(effects);
  }

  // A cost that tends to zero has no size of its own. It has vanished once it is negligible beside the effect
  // of a relative change of x, or, if x tends to zero too, both beside the start and beside its surroundings.
  double negligible_cost(const Effects& effects) const {
    // A smooth convex cost falls by at most its linear effect within its variables' sizes, which may be a
    // little off.
    constexpr double kDoubtInSizes = 4;
    // Near a pole the effects are vast. So a cost must also have fallen this far, unless it was tiny all
    // along.
    constexpr double kLeastFall = 1e-4;
    constexpr double kTinyCost = 1e-12;
    const double tolerance = std::max(tolerances_.optimality, Tolerances().optimality);
    const double share = RelativeTolerances(tolerance).decrement;
    const double margin = tolerances_.margin;
    double negligible = margin_ * share * effects.relative;
    if (tolerances_.is_last_word || sizes_.has_kinks ||
        std::abs(at_.cost) <= kDoubtInSizes * effects.linear) {
      negligible = std::max(negligible, std::min(square(square(margin)) * share * sizes_.first_cost,
                                                 margin * tolerance * effects.whole));
    }
    if (tolerances_.is_last_word)
      negligible =
          std::max(negligible, std::min(rounding_of_terms(effects.whole), tolerance * sizes_.first_cost));
    return std::min(negligible, std::max(kLeastFall * sizes_.first_cost, kTinyCost));
  }

  double residual_for_user(Index j, double slope, double room) const {
    if (units_ == nullptr) return 0;
    const double unit = units_->cost / units_->variable(j);
    const double distance = room * units_->variable(j);
    return at_.rows.empty() ? stationarity_residual(slope * unit, distance)
                            : stationarity_residual(slope * unit, distance,
                                                    std::min(sizes_.terms[j] * unit, steepest_for_user_));
  }

  // The largest slope at which a move of at most this length gains too little to matter.
  double slope_without_gain(Index j, double length, const RelativeTolerances& relative) const {
    const double variation = entry_of(sizes_.variations, j);
    const double curvature = sizes_.has_kinks ? 0 : variation / size_of(j);
    double slope =
        std::max({relative.gain * cost_size_ / length, std::sqrt(relative.decrement * cost_size_ * curvature),
                  relative.gain * std::min(sizes_.terms[j], steepest_ / size_of(j))});
    // Multipliers may lend the Lagrangian any curvature.
    if (!at_.rows.empty())
      slope = std::min(slope, relative.cancellation * std::max(steepest_, cost_size_) / length);
    return has_vanished()
               ? std::max(slope, relative.gain * std::max(variation, entry_of(sizes_.first_slopes, j)))
               : slope;
  }

  void judge_absolute(Test test, Index index, bool is_at_floor, double residual) {
    certificate_.stationarity = std::max(certificate_.stationarity, residual);
    if (!is_at_floor) note(test, index, excess_of(residual, tolerances_.optimality));
  }

  void add_to_gap(Index index, double term) {
    gap_ += term;
    if (term <= largest_term_) return;
    largest_term_ = term;
    largest_in_gap_ = index;
  }

  void note(Test test, Index index, double excess) {
    if (excess <= 1) return;
    certificate_.largest_excess =
        std::isnan(excess) ? kInfinity : std::max(certificate_.largest_excess, excess);
    Shortfall& worst = certificate_.worst;
    if (test > worst.test || (test == worst.test && excess > worst.excess)) worst = {test, index, excess};
  }

  const Candidate& at_;
  const Sizes& sizes_;
  const Scaling* units_;
  const Tolerances& tolerances_;
  double margin_;  // that is in force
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

// A row's terms are often far larger than what its user would call its size. Newton's method doubles the
// digits at each step, so this margin costs a fraction of an iteration.
constexpr double kRowMargin = 0.01;

// Variables count as at least `least_size`, so that a row whose terms all tend to zero can be met.
double tolerance_of(const RowSize& row, double tolerance, double least_size, Margin margin) {
  const double share = margin == Margin::wanted ? kRowMargin : 1;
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
  return tolerance_of(row, feasibility_tolerance, margin == Margin::wanted ? kRowMargin : 1, margin);
}

// Equations are all that fixes x, so even a variable far below its unit has to be right. A tighter tolerance
// leaves the product as it is, at a few dozen ulps.
double equation_tolerance(const RowSize& equation, double feasibility_tolerance, Margin margin) {
  constexpr double kLeastSize = 1e-6;
  const double tightening =
      std::max(1.0, Tolerances().feasibility / std::max(feasibility_tolerance, kEpsilon));
  return tolerance_of(equation, feasibility_tolerance, kLeastSize * tightening, margin);
}

}  // namespace cordon
