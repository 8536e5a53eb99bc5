#include "problem/derivatives/gradient_probe.hpp"

namespace cordon {

bool GradientProbe::centre_on(const Iterate& iterate, const Weights& weights) {
  centre_ = iterate.point.x;
  weights_ = weights;
  point_.x = iterate.point.x;
  central_gradient_.resize(problem_.n);
  return first_.weighted_gradient(centre_, iterate.derivatives, weights, central_gradient_);
}

bool GradientProbe::probe(Span change) {
  const bool defined = first_.evaluate_afresh(point_, derivatives_) &&
                       first_.weighted_gradient(point_.x, derivatives_, weights_, change);
  copy(centre_, point_.x);
  if (defined) add_scaled(change, -1, central_gradient_);
  return defined;
}

bool GradientProbe::probe_with_own_slopes(Span change) {
  if (problem_.residuals.size > 0 && problem_.loss().is_smooth()) {
    if (!evaluator_.evaluate(point_)) return false;
    slopes_.resize(problem_.residuals.size);
    problem_.loss().slopes(point_.residuals, slopes_);
    weights_.residuals = slopes_;
  }
  return probe(change);
}

double GradientProbe::relative_step() const { return first_.differences() != nullptr ? 1e-4 : 1.5e-8; }

bool GradientProbe::product(View v, Span out) {
  const Box& bounds = problem_.bounds;
  // The step is sized by the variables that v moves.
  double size = 0;
  const double length = norm(v);
  fill(out, 0);
  if (length == 0) return true;
  for (Index j = 0; j < problem_.n; ++j) size += square(v[j] / length * std::max(1.0, std::abs(centre_[j])));
  double step = relative_step() * std::sqrt(size) / length;
  for (Index j = 0; j < problem_.n && bounds.has_limits(); ++j) {
    const double width = bounds.upper(j) - bounds.lower(j);
    if (width > 0 && step * std::abs(v[j]) > width / 2) step = width / 2 / std::abs(v[j]);
  }

  // H v = (g(x + h u) - g(x - h w)) / h for v = u + w, where w is the part of v that a bound blocks.
  change_.resize(problem_.n);
  for (const double sign : {1.0, -1.0}) {
    bool moved = false;
    for (Index j = 0; j < problem_.n; ++j) {
      const bool blocked = bounds.room(j, centre_[j], v[j]) < step * std::abs(v[j]);
      if (v[j] == 0 || bounds.is_fixed(j) || blocked != (sign < 0)) continue;
      point_.x[j] += sign * step * v[j];
      moved = true;
    }
    if (!moved) continue;
    if (!probe(change_)) return false;
    add_scaled(out, sign / step, change_);
  }
  return true;
}

}  // namespace cordon
