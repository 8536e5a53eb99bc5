#include "subproblem/barrier/barrier.hpp"

namespace cordon {
namespace {

// A logarithm alone would push an entry with one limit to infinity, where nothing else holds it. A slight
// linear term stops that (Wächter and Biegler 2006, section 3.7).
constexpr double kDamping = 1e-5;
constexpr double kLeastGap = 1e-100;
constexpr double kLeastRoomInUlps = 16;

}  // namespace

// A gap below an ulp of the limit is lost to rounding, and counts as that ulp.
double Barrier::Side::gap(View w) const {
  return std::max(sign * (w[entry] - limit), kEpsilon * std::abs(limit) + kLeastGap);
}

Barrier::Barrier(Vector lower, Vector upper) : lower_(std::move(lower)), upper_(std::move(upper)) {
  for (Index j = 0; j < size(); ++j) {
    const bool has_lower = std::isfinite(lower_[j]);
    const bool has_upper = std::isfinite(upper_[j]);
    if (has_lower && upper_[j] - lower_[j] <= kLeastRoomInUlps * kEpsilon * std::abs(lower_[j])) {
      upper_[j] = lower_[j];
      continue;
    }
    const double damping = has_lower && has_upper ? 0 : kDamping;
    if (has_lower) sides_.push_back({j, 1, lower_[j], damping});
    if (has_upper) sides_.push_back({j, -1, upper_[j], damping});
  }
  sides_.shrink_to_fit();
  gaps_.resize(sides_.size());
  multipliers_.assign(sides_.size(), 1);
}

double Barrier::pushed_inside(Index j, double value, double share) const {
  const auto push = [&](double limit) {
    return share * std::min(std::max(1.0, std::abs(limit)), upper_[j] - lower_[j]);
  };
  if (std::isfinite(lower_[j])) value = std::max(value, lower_[j] + push(lower_[j]));
  if (std::isfinite(upper_[j])) value = std::min(value, upper_[j] - push(upper_[j]));
  return value;
}

void Barrier::push_for_multipliers(View net_multipliers, double mu, double margin, Span w) {
  constexpr double kLargestSpread = 1e3;  // the huge multipliers of dependent limits would otherwise set mu
  constexpr double kLargestShareOfRoom = 0.25;
  for (Index k = 0; k < side_count(); ++k) {
    const Side& side = sides_[k];
    const Index j = side.entry;
    const double given = -side.sign * net_multipliers[j];
    const double central = mu / std::max(given, std::sqrt(mu));
    const double least_gap = std::min(std::clamp(margin, central, kLargestSpread * central),
                                      kLargestShareOfRoom * (upper_[j] - lower_[j]));
    if (side.gap(w) < least_gap) w[j] = side.limit + side.sign * least_gap;
    multipliers_[k] = std::max(given, mu / side.gap(w));
  }
}

double Barrier::further_inside(Index j, double w, double value) const {
  const double middle = std::isinf(upper_[j]) && std::isinf(lower_[j]) ? value : (lower_[j] + upper_[j]) / 2;
  return std::clamp(value, std::min(w, middle), std::max(w, middle));
}

void Barrier::shift_inside(Span w) {
  constexpr double kLargestShareOfRoom = 0.25;
  constexpr double kShareOfMeanGap = 0.25;  // 0.1 to 0.5 take the same iterations
  double margin = 1;
  for (const Side& side : sides_) margin = std::max(margin, side.sign * (side.limit - w[side.entry]));
  // An entry between limits that are far apart may have to travel most of the way.
  double sum = 0;
  for (const Side& side : sides_) sum += std::max(margin, side.gap(w));
  margin = std::max(margin, kShareOfMeanGap * sum / std::max<Index>(1, side_count()));
  for (const Side& side : sides_) {
    const Index j = side.entry;
    const double least_gap = std::min(margin, kLargestShareOfRoom * (upper_[j] - lower_[j]));
    if (side.sign * (w[j] - side.limit) < least_gap) w[j] = side.limit + side.sign * least_gap;
  }
  move_to(w);
}

// A start that is too small costs many iterations, and one that is too large only one or two.
void Barrier::fit_multipliers(View gradient, double cost_slope) {
  double margin = cost_slope > 0 ? cost_slope : 1;
  double logarithms = 0;
  for (Index k = 0; k < side_count(); ++k) {
    const double wanted = sides_[k].sign * gradient[sides_[k].entry];
    multipliers_[k] = std::max(0.0, wanted);
    if (!is_boxed(sides_[k].entry)) margin = std::max(margin, -wanted);
    logarithms += std::log(gaps_[k]);
  }
  const double typical_gap = std::exp(logarithms / std::max<Index>(1, side_count()));
  const double mu = std::max(margin * typical_gap, 2 * mean_product());
  for (Index k = 0; k < side_count(); ++k) multipliers_[k] += mu / gaps_[k];
}

void Barrier::move_to(View w) {
  for (Index k = 0; k < side_count(); ++k) gaps_[k] = sides_[k].gap(w);
}

// One logarithm serves a product of many gaps, which ends before it can overflow.
double Barrier::value(View w) const {
  constexpr double kModerate = 1e100;
  double sum = 0;
  double product = 1;
  for (const Side& side : sides_) {
    const double gap = side.gap(w);
    sum += side.damping * gap;
    product *= gap;
    if (product > kModerate || product < 1 / kModerate) sum -= std::log(std::exchange(product, 1));
  }
  return sum - std::log(product);
}

double Barrier::slope_along(View step) const {
  double sum = 0;
  for (Index k = 0; k < side_count(); ++k)
    sum += sides_[k].sign * step[sides_[k].entry] * (sides_[k].damping - 1 / gaps_[k]);
  return sum;
}

void Barrier::add_gradient(View targets, double mu, Span out) const {
  for (Index k = 0; k < side_count(); ++k) {
    const Side& side = sides_[k];
    out[side.entry] += side.sign * (mu * side.damping - targets[k] / gaps_[k]);
  }
}

void Barrier::add_multipliers(Span out) const {
  for (Index k = 0; k < side_count(); ++k) out[sides_[k].entry] -= sides_[k].sign * multipliers_[k];
}

void Barrier::assign_curvature(Span out) const {
  fill(out, 0);
  for (Index k = 0; k < side_count(); ++k) out[sides_[k].entry] += multipliers_[k] / gaps_[k];
}

void Barrier::assign_primal_curvature(Span out) const {
  fill(out, 0);
  for (Index k = 0; k < side_count(); ++k) out[sides_[k].entry] += 1 / square(gaps_[k]);
}

// One division yields the inverses of both a gap and its multiplier.
void Barrier::complete(View targets, PrimalDualStep& step) const {
  step.sides.resize(sides_.size());
  double share_of_gap = 0;
  double share_of_multiplier = 0;
  for (Index k = 0; k < side_count(); ++k) {
    const double inverse = 1 / (gaps_[k] * multipliers_[k]);
    const double narrowing = -sides_[k].sign * step.primal[sides_[k].entry] * (multipliers_[k] * inverse);
    const double fall = 1 - narrowing - targets[k] * inverse;
    step.sides[k] = -fall * multipliers_[k];
    share_of_gap = std::max(share_of_gap, narrowing);
    share_of_multiplier = std::max(share_of_multiplier, fall);
  }
  step.share_of_gap = share_of_gap;
  step.share_of_multiplier = share_of_multiplier;
}

double Barrier::longest_primal(View step, double fraction_to_boundary) const {
  double length = 1;
  for (Index k = 0; k < side_count(); ++k) {
    const double narrowing = -sides_[k].sign * step[sides_[k].entry];
    if (length * narrowing > fraction_to_boundary * gaps_[k])
      length = fraction_to_boundary * gaps_[k] / narrowing;
  }
  return length;
}

StepLengths Barrier::longest(const PrimalDualStep& step, double fraction_to_boundary) {
  return {fraction_to_boundary / std::max(fraction_to_boundary, step.share_of_gap),
          fraction_to_boundary / std::max(fraction_to_boundary, step.share_of_multiplier)};
}

double Barrier::probe(const PrimalDualStep& affine, StepLengths lengths) const {
  constexpr double kLeastCentring = 1e-4;
  double sum = 0;
  for (Index k = 0; k < side_count(); ++k) {
    const double gap = gaps_[k] + lengths.primal * sides_[k].sign * affine.primal[sides_[k].entry];
    sum += gap * (multipliers_[k] + lengths.dual * affine.sides[k]);
  }
  return std::clamp(std::pow(sum / duality_gap(), 3), kLeastCentring, 1.0) * mean_product();
}

double Barrier::distance_from_path(double mu) const {
  double worst = 0;
  for (Index k = 0; k < side_count(); ++k) worst = std::max(worst, std::abs(gaps_[k] * multipliers_[k] - mu));
  return worst;
}

// An affine step that is blocked almost at once says little about the products at its far end.
void Barrier::subtract_second_order(const PrimalDualStep& affine, StepLengths lengths, Span targets) const {
  constexpr double kShortStep = 0.1;
  const double trust = std::min(1.0, std::min(lengths.primal, lengths.dual) / kShortStep);
  for (Index k = 0; k < side_count(); ++k)
    targets[k] -= trust * sides_[k].sign * affine.primal[sides_[k].entry] * affine.sides[k];
}

void Barrier::recentre_targets(const PrimalDualStep& step, StepLengths lengths, double mu,
                               Span targets) const {
  constexpr double kSpread = 10;
  for (Index k = 0; k < side_count(); ++k) {
    const double gap = gaps_[k] + lengths.primal * sides_[k].sign * step.primal[sides_[k].entry];
    const double product = gap * (multipliers_[k] + lengths.dual * step.sides[k]);
    targets[k] += std::max(std::clamp(product, mu / kSpread, mu * kSpread) - product, -mu * kSpread);
  }
}

void Barrier::centre_multipliers(double mu, double spread) {
  for (Index k = 0; k < side_count(); ++k) {
    const double central = mu / gaps_[k];
    multipliers_[k] = std::clamp(multipliers_[k], central / spread, central * spread);
  }
}

}  // namespace cordon
