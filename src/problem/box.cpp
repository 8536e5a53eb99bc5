#include "problem/box.hpp"

#include "linalg/kernels/lanes.hpp"
#include "platform/compiler.hpp"
#include "problem/status.hpp"

namespace cordon {
namespace {

double read_limit(const double* limits, Index j, const char* name, double absent) {
  if (limits == nullptr) return absent;
  if (std::isnan(limits[j])) fail(Fault::argument, name, "[", j, "] is NaN; use an infinity for no limit");
  if (std::abs(limits[j]) < kHuge) return limits[j];
  if (limits[j] * absent < 0)
    fail(Fault::argument, name, "[", j, "] = ", limits[j], " leaves no feasible value");
  return absent;
}

CORDON_DISPATCHED void move_within(View lower, View upper, View x, double fraction, View step, Span out) {
  lanes::for_each(std::ssize(lower), [&](auto at) {
    const auto& low = at(lower.data());
    const auto& high = at(upper.data());
    const auto& from = at(x.data());
    const auto change = fraction * at(step.data());
    const auto to = from + change;
    using lanes::if_at_least;
    const auto below_high = if_at_least(change, high - from, high, if_at_least(to, high, high, to));
    at(out.data()) = if_at_least(low - from, change, low, if_at_least(low, to, low, below_high));
  });
}

}  // namespace

Box::Box(Index size, const double* lower, const double* upper) {
  for (Index j = 0; j < size && (lower != nullptr || upper != nullptr); ++j) {
    const double low = read_limit(lower, j, "lower", -kInfinity);
    const double high = read_limit(upper, j, "upper", kInfinity);
    if (low > high) fail(Fault::argument, "lower[", j, "] = ", low, " exceeds upper[", j, "] = ", high);
    if (std::isinf(low) && std::isinf(high)) continue;
    lower_.resize(size, -kInfinity);
    upper_.resize(size, kInfinity);
    lower_[j] = low;
    upper_[j] = high;
  }
}

void Box::project_within_limits(Span x) const {
  for (std::size_t j = 0; j < lower_.size(); ++j) x[j] = std::min(std::max(x[j], lower_[j]), upper_[j]);
}

void Box::clip_step(View x, Span step) const {
  for (std::size_t j = 0; j < lower_.size(); ++j) {
    step[j] = std::min(std::max(step[j], lower_[j] - x[j]), upper_[j] - x[j]);
  }
}

void Box::move(View x, double fraction, View step, Span out) const {
  if (!has_limits()) return combine(out, 1, x, fraction, step);
  move_within(lower_, upper_, x, fraction, step, out);
}

void Box::divide(View scales) {
  for (std::size_t j = 0; j < lower_.size(); ++j) {
    lower_[j] /= scales[j];
    upper_[j] /= scales[j];
  }
}

Box Box::followed_by(Index size, const Box& other, Index other_size) const {
  Box both;
  both.lower_.reserve(size + other_size);
  both.upper_.reserve(size + other_size);
  for (Index j = 0; j < size + other_size; ++j) {
    both.lower_.push_back(j < size ? lower(j) : other.lower(j - size));
    both.upper_.push_back(j < size ? upper(j) : other.upper(j - size));
  }
  return both;
}

}  // namespace cordon
