#include "curvature/hybrid_secant.hpp"

namespace cordon {

void HybridSecant::restart(double scale) {
  bfgs_.restart(scale);
  sr1_.restart(scale);
  sr1_lead_ = 0;
}

void HybridSecant::learn(Secant secant) {
  constexpr double kForgetting = 0.5;
  constexpr double kLeastSizing = 0.1;
  const auto [s, y] = secant;

  sr1_.matrix().apply(s, work_);
  add_scaled(work_, -1, y);
  const double sr1_error = norm(work_);
  bfgs_.matrix().apply(s, work_);
  const double sizing = dot(s, y) / dot(s, work_);
  add_scaled(work_, -1, y);
  const double bfgs_error = norm(work_);
  if (const double total = bfgs_error + sr1_error; total > 0 && std::isfinite(total)) {
    sr1_lead_ = kForgetting * sr1_lead_ + (bfgs_error - sr1_error) / total;
  }

  // BFGS is slow to lower a curvature that is too high, so the whole matrix is sized part of the way
  // (Contreras and Tapia 1993).
  if (sizing > 0 && sizing < 1) bfgs_.rescale(std::sqrt(std::max(sizing, kLeastSizing)));
  copy(y, change_);
  sr1_.learn({s, change_});
  bfgs_.learn(secant);
}

void HybridSecant::learn_from_value(View step, double error) { leader().learn_from_value(step, error); }

}  // namespace cordon
