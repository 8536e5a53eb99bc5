#include "problem/probes.hpp"

#include "problem/certificate.hpp"
#include "problem/derivatives/stencil.hpp"

namespace cordon {

Probes::Probes(Evaluator& evaluator, FirstDerivatives& first, const Iterate& iterate, const Weights& weights,
               View gradient)
    : evaluator_(evaluator),
      bounds_(evaluator.problem().bounds),
      iterate_(iterate),
      weights_(weights),
      gradient_(gradient),
      probe_(evaluator, first),
      is_centred_(probe_.centre_on(iterate, weights)),
      change_(gradient.size()) {}

bool Probes::measure_change() {
  return is_centred_ &&
         (weights_.residuals.empty() ? probe_.probe(change_) : probe_.probe_with_own_slopes(change_));
}

// A variable that a bound holds stays, since its slope may be infinite.
void Probes::raise_to_change(int seed, double share, View first_x, double divisor, Span out) {
  fill_scrambled(change_, seed);
  for (Index j = 0; j < std::ssize(change_); ++j) {
    const double x = iterate_.point.x[j];
    if (bounds_.blocks(j, x, gradient_[j])) continue;
    const double length =
        share * (first_x.empty() ? std::abs(x) : extent(first_x[j], x)) * (1 + std::abs(change_[j])) / 2;
    const double sign = bounds_.room(j, x, change_[j]) >= length ? change_[j] : -change_[j];
    probe_.position()[j] += std::copysign(length, sign);
  }
  if (!measure_change()) return;
  for (Index j = 0; j < std::ssize(change_); ++j) {
    if (std::abs(change_[j]) < kHuge / 2) out[j] = std::max(out[j], std::abs(change_[j]) / divisor);
  }
}

void Probes::measure_variations(int seed, View first_x, Span variations) {
  // Long enough that the jump at a kink does not pass for a huge curvature.
  const double share = std::max(1e-6, probe_.relative_step());
  raise_to_change(seed, share, first_x, share, variations);
}

void Probes::measure_noise(int seed, Span noise) {
  constexpr double kUlps = 4;
  // A few samples of noise may fall this far short of its largest values.
  constexpr double kMargin = 4;
  raise_to_change(seed, kUlps * kEpsilon, {}, 1 / kMargin, noise);
}

// They all ignore a move of a thousand ulps, which doubles would show.
bool Probes::are_residuals_coarse() {
  if (iterate_.point.residuals.empty()) return false;
  Point trial = iterate_.point;
  scale(trial.x, 1 - 1024 * kEpsilon);
  bounds_.project(trial.x);
  return trial.x != iterate_.point.x && evaluator_.evaluate(trial) &&
         trial.residuals == iterate_.point.residuals;
}

void Probes::add_curvatures(bool moves_each_alone, Span curvatures) {
  const View x = iterate_.point.x;
  const Index n = std::ssize(x);
  const auto offset = [&](Index j) {
    const double size = std::abs(x[j]) > kEpsilon ? std::abs(x[j]) : 1;
    return Stencil::forward(bounds_, j, x[j], std::max(1e-6, probe_.relative_step()) * size).near;
  };
  for (Index first = 0, count = moves_each_alone ? 1 : n; first < n; first += count) {
    for (Index j = first; j < first + count; ++j) probe_.position()[j] += offset(j);
    if (!measure_change()) continue;
    for (Index j = first; j < first + count; ++j) {
      if (offset(j) != 0 && std::abs(gradient_[j]) != kHuge)
        curvatures[j] += std::abs(change_[j] / offset(j));
    }
  }
}

double Probes::measure_effect(const Indices& variables) {
  constexpr double kShare = 0.1;
  const Point& centre = iterate_.point;
  Point trial = centre;
  for (const Index j : variables)
    trial.x[j] +=
        Stencil::forward(bounds_, j, centre.x[j], kShare * std::max(1.0, std::abs(centre.x[j]))).near;
  if (!evaluator_.evaluate(trial)) return kNaN;
  add_scaled(trial.residuals, -1, centre.residuals);
  return std::abs(trial.objective - centre.objective) + norm(trial.residuals);
}

// The multiplier of a row that is far from its limit is an error, and prices no move.
double Probes::merit(const Point& point) const {
  constexpr double kActiveWithin = 1e-4;
  double sum = weights_.objective * point.cost;
  for (Index i = 0; i < std::ssize(weights_.constraints); ++i) {
    const double y = weights_.constraints[i];
    const double value = iterate_.point.constraints[i];
    if (slack_of(evaluator_.row_limits(), i, value, y) <= kActiveWithin * std::max(1.0, std::abs(value)))
      sum += y * (point.constraints[i] - value);
  }
  return sum;
}

Vector Probes::follow_slopes(const Indices& variables, double least_gain) {
  constexpr double kGrowth = 64;
  constexpr double kFairShare = 0.25;  // a parabola keeps this share as far as 1.5 times its minimizer
  const View x = iterate_.point.x;
  Vector moves;
  Point trial = iterate_.point;
  for (double gain = least_gain, last_promise = 0; gain > 0; gain *= kGrowth) {
    double promise = 0;
    for (const Index j : variables) {
      const double wanted = std::clamp(-gain / gradient_[j], -kHuge, kHuge);
      trial.x[j] = std::clamp(x[j] + wanted, bounds_.lower(j), bounds_.upper(j));
      promise += gradient_[j] * (x[j] - trial.x[j]);
    }
    if (promise <= std::max(std::exchange(last_promise, promise), least_gain / 2) ||
        !evaluator_.evaluate(trial) || merit(iterate_.point) - merit(trial) < kFairShare * promise) {
      break;
    }
    moves.resize(x.size());
    for (const Index j : variables) moves[j] = std::abs(trial.x[j] - x[j]);
  }
  return moves;
}

}  // namespace cordon
