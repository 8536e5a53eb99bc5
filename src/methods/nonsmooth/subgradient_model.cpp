#include "methods/nonsmooth/subgradient_model.hpp"

#include "globalization/acceptance.hpp"
#include "problem/losses/nonsmooth_losses.hpp"

namespace cordon {
namespace {

// A vertex needs n + 1 planes. Beyond the limit, aggregation stands in for those that do not fit.
Index usual_capacity(Index n) {
  constexpr Index kSpare = 10;
  constexpr Index kMost = 220;
  return std::min(2 * n + kSpare, kMost);
}

}  // namespace

SubgradientModel::SubgradientModel(Context& context, Index capacity)
    : context_(context),
      planes_(context.problem.n, capacity > 0 ? capacity : usual_capacity(context.problem.n)),
      subproblem_(context.problem.n, planes_.capacity(), context.checkpoint),
      drops_(planes_.capacity()),
      offset_(context.problem.n),
      mean_(context.problem.n) {
  context.require_derivatives();
  context.certifier.expect_subgradients();
  probe_ = attempt_ = context.iterate;
  planes_.restart(centre().cost);
  keep_probe();
  stationarity_ = context.kkt.measure(context.iterate);
}

bool SubgradientModel::is_exhausted() const {
  constexpr Index kLeastPatience = 500;
  constexpr Index kPatiencePerPlane = 20;
  return probes_ > 2 * probes_at_gain_ + kLeastPatience + kPatiencePerPlane * planes_.capacity();
}

double SubgradientModel::negligible_decrease() const {
  constexpr double kNegligibleShare = 0.01;
  return kNegligibleShare * context_.progress.scaled_tolerance() * std::max(1.0, std::abs(centre().cost));
}

bool SubgradientModel::probe(View from, double length, View direction) {
  ++probes_;
  context_.problem.bounds.move(from, length, direction, attempt_.point.x);
  if (!context_.evaluator.evaluate(attempt_.point) || !context_.first.evaluate(attempt_)) return false;
  swap(probe_, attempt_);
  return true;
}

void SubgradientModel::keep_probe() {
  combine(offset_, 1, probed().x, -1, centre().x);
  newest_ = planes_.add({offset_, probed().cost, probed_slope()}).added;
  ++unweighed_;
  learn_concavity();
}

void SubgradientModel::move_to_probe() {
  combine(offset_, 1, probed().x, -1, centre().x);
  if (probed().cost < centre().cost - rounding_level(centre().cost)) probes_at_gain_ = probes_;
  planes_.move_centre(offset_, probed().cost);
  context_.iterate = probe_;
  stationarity_ = context_.kkt.measure(context_.iterate);
  keep_probe();
}

void SubgradientModel::take_probe(bool as_centre) {
  if (as_centre) return move_to_probe();
  keep_probe();
}

bool SubgradientModel::move_to_probe_if_lower() {
  const bool is_lower = probed().cost < centre().cost;
  take_probe(is_lower);
  return is_lower;
}

// A plane that passes above f at the centre shows how concave f is on the way.
void SubgradientModel::learn_concavity() {
  constexpr double kNoiseMargin = 100;
  constexpr double kCertifiedShare = 0.01;
  const double noise = kNoiseMargin * rounding_level(centre().cost);
  const double size = std::max(1.0, norm(centre().x));
  concavity_ = 0;
  for (Index k = 0; k < planes_.size(); ++k) {
    const double rounding = noise + rounding_level(norm(planes_.slope(k)) * size);
    if (planes_.error(k) < -rounding && planes_.distance(k) > 0)
      concavity_ = std::max(concavity_, -planes_.error(k) / square(planes_.distance(k)));
  }
  // Planes from farther than this share of the size of x exceed the tolerance by their distance alone.
  least_concavity_ = context_.progress.scaled_tolerance() * std::max(1.0, std::abs(centre().cost)) /
                     square(kCertifiedShare * size);
}

double SubgradientModel::drop(Index k) const {
  return std::max(std::abs(planes_.error(k)),
                  std::max(concavity_, least_concavity_) * square(planes_.distance(k)));
}

double SubgradientModel::minimize(double proximity, const StepBox& box, Span step) {
  for (Index k = 0; k < planes_.size(); ++k) drops_[k] = drop(k);
  return solve(proximity, box, step);
}

double SubgradientModel::minimize_nearby(double distance, const StepBox& box, Span step) {
  double nearest = kInfinity;
  for (Index k = 0; k < planes_.size(); ++k) nearest = std::min(nearest, planes_.distance(k));
  for (Index k = 0; k < planes_.size(); ++k)
    drops_[k] = planes_.distance(k) <= std::max(distance, nearest) ? 0 : kInfinity;
  return solve(1, box, step);
}

double SubgradientModel::solve(double proximity, const StepBox& box, Span step) {
  subproblem_.solve(planes_, drops_, proximity, box, step);
  unweighed_ = 0;
  offer_mean();
  double decrease = kInfinity;
  for (Index k = 0; k < planes_.size(); ++k)
    decrease = std::min(decrease, drops_[k] - dot(planes_.slope(k), step));
  return decrease;
}

// The iterate keeps the best certificate that has been found for its point.
void SubgradientModel::offer_mean() {
  Iterate& iterate = context_.iterate;
  planes_.aggregate(mean_);
  double mean_drop = 0;
  for (Index k = 0; k < planes_.size(); ++k) mean_drop += planes_.weight(k) * drop(k);
  double error = std::abs(mean_drop);
  const auto exchange = [&] {
    std::swap(iterate.derivatives.gradient, mean_);
    std::swap(iterate.linearization_error, error);
  };
  exchange();
  if (!(context_.kkt.measure(iterate) < stationarity_)) exchange();
  stationarity_ = context_.kkt.measure(iterate);
  if (stationarity_ < stationarity_at_gain_ / 2) {
    stationarity_at_gain_ = stationarity_;
    probes_at_gain_ = probes_;
  }
}

void SubgradientModel::certify_now_and_then() {
  if (unweighed_ >= planes_.capacity() / 2) certify();
}

// The dual minimizes the mean drop plus |mean slope|^2 / (2 proximity). This proximity makes the two equal
// where each just meets the aim.
void SubgradientModel::certify() {
  const double aim = std::max(context_.progress.scaled_tolerance(), kEpsilon);
  whole_box_.place(context_.problem.bounds, centre().x, kInfinity);
  minimize(aim / std::max(1.0, std::abs(centre().cost)), whole_box_, offset_);
}

}  // namespace cordon
