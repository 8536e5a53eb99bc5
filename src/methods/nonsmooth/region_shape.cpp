#include "methods/nonsmooth/region_shape.hpp"

namespace cordon {

// The product of the widths stays near 1, so the radius keeps its meaning. A variable that is as good as zero
// shows no size, and gets the mean width.
void BoxShape::follow(View x) {
  constexpr Index kLongRun = 20;
  constexpr double kNegligibleShare = 1e-12;
  if (++steps_ < kLongRun) return;
  const double negligible = kNegligibleShare * max_norm(x);
  double sum = 0;
  double count = 0;
  for (const double entry : x) {
    if (std::abs(entry) <= negligible) continue;
    sum += std::log2(std::abs(entry));
    ++count;
  }
  for (std::size_t j = 0; j < x.size(); ++j) {
    const double doublings = std::abs(x[j]) > negligible ? std::log2(std::abs(x[j])) - sum / count : 0;
    widths_[j] = std::clamp(std::exp2(std::trunc(doublings)), widths_[j] / 2, 2 * widths_[j]);
  }
}

void BoxShape::place(const Box& bounds, View x, double radius, StepBox& box) const {
  box.place(bounds, x, kInfinity);
  for (std::size_t j = 0; j < x.size(); ++j) {
    box.lower[j] = std::max(box.lower[j], -radius * widths_[j]);
    box.upper[j] = std::min(box.upper[j], radius * widths_[j]);
  }
}

double BoxShape::length(View step) const {
  double length = 0;
  for (std::size_t j = 0; j < step.size(); ++j) length = std::max(length, std::abs(step[j]) / widths_[j]);
  return length;
}

}  // namespace cordon
