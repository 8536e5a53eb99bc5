#include "linalg/vector.hpp"

#include "linalg/kernels/lanes.hpp"
#include "platform/compiler.hpp"

namespace cordon {
namespace kernels {

void fill(Span v, double value) {
  const bool is_all_zero_bits = value == 0 && !std::signbit(value);
  is_all_zero_bits ? std::fill(v.begin(), v.end(), 0.0) : std::fill(v.begin(), v.end(), value);
}

void copy(View from, Span to) { std::copy(from.begin(), from.end(), to.begin()); }

CORDON_DISPATCHED double dot(View a, View b) { return lanes::dot(std::ssize(a), a.data(), b.data()); }

CORDON_DISPATCHED double max_norm(View v) {
  using lanes::Lanes;
  Lanes even{};
  Lanes odd{};
  double largest = 0;
  const auto widen = [](Lanes& most, const Lanes& entries) {
    const Lanes::Register sizes = entries.v < 0 ? -entries.v : entries.v;
    most.v = sizes > most.v ? sizes : most.v;
  };
  Index i = 0;
  for (; i + 2 * lanes::kWidth <= std::ssize(v); i += 2 * lanes::kWidth) {
    widen(even, lanes::at(&v[i]));
    widen(odd, lanes::at(&v[i + lanes::kWidth]));
  }
  for (; i < std::ssize(v); ++i) largest = std::max(largest, std::abs(v[i]));
  widen(even, odd);
  return std::max({largest, even[0], even[1], even[2], even[3]});
}

double norm_of_extreme(View v) {
  const double largest = max_norm(v);
  if (largest == 0 || std::isinf(largest)) return dot(v, v);
  double sum = 0;
  for (const double entry : v) sum += square(entry / largest);
  return largest * std::sqrt(sum);
}

bool all_finite(View v) {
  return std::ranges::all_of(v, [](double entry) { return std::isfinite(entry); });
}

CORDON_DISPATCHED void add_scaled(Span y, double a, View x) {
  lanes::add_multiple(std::ssize(y), a, x.data(), y.data());
}

CORDON_DISPATCHED void combine(Span out, double a, View x, double b, View y) {
  lanes::for_each(std::ssize(out), [&](auto at) { at(out.data()) = a * at(x.data()) + b * at(y.data()); });
}

CORDON_DISPATCHED void assign_scaled(Span out, double a, View x) {
  lanes::for_each(std::ssize(out), [&](auto at) { at(out.data()) = a * at(x.data()); });
}

CORDON_DISPATCHED void multiply_entries(Span out, View x, View y) {
  lanes::for_each(std::ssize(out), [&](auto at) { at(out.data()) = at(x.data()) * at(y.data()); });
}

}  // namespace kernels

// A linear congruential generator with Knuth's constants; only its high bits are used.
void fill_scrambled(Span v, std::uint64_t seed) {
  std::uint64_t state = (seed + 1) * 0x9e3779b97f4a7c15U;
  for (double& entry : v) {
    state = state * 6364136223846793005U + 1442695040888963407U;
    entry = (static_cast<double>(state >> 32U) + 0.5) * 0x1p-31 - 1;
  }
}

double distance_to_sphere(double ss, double sd, double dd, double radius) {
  const double length = std::sqrt(dd);
  const double along = sd / length;
  const double room = std::max(0.0, radius * radius - ss);
  const double root = std::sqrt(along * along + room);
  return (along > 0 ? room / (root + along) : root - along) / length;
}

}  // namespace cordon
