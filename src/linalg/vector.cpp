#include "linalg/vector.hpp"

#include <array>

#include "linalg/dispatch.hpp"

namespace cordon {
namespace kernels {

// The lanes are explicit, so the sum is the same on every instruction set and at every alignment.
CORDON_DISPATCHED double dot(View a, View b) {
  constexpr std::size_t kLanes = 16;
  std::array<double, kLanes> lanes{};
  std::size_t i = 0;
  for (; i + kLanes <= a.size(); i += kLanes) {
#pragma omp simd
    for (std::size_t k = 0; k < kLanes; ++k) lanes[k] += a[i + k] * b[i + k];
  }
  double sum = 0;
  for (; i < a.size(); ++i) sum += a[i] * b[i];
  for (std::size_t k = 0; k < 4; ++k) sum += (lanes[k] + lanes[k + 4]) + (lanes[k + 8] + lanes[k + 12]);
  return sum;
}

CORDON_DISPATCHED double max_norm(View v) {
  double largest = 0;
#pragma omp simd reduction(max : largest)
  for (std::size_t i = 0; i < v.size(); ++i) largest = std::abs(v[i]) > largest ? std::abs(v[i]) : largest;
  return largest;
}

double norm_of_extreme(View v) {
  const double largest = max_norm(v);
  if (largest == 0 || std::isinf(largest)) return dot(v, v);
  double sum = 0;
  for (const double entry : v) sum += square(entry / largest);
  return largest * std::sqrt(sum);
}

CORDON_DISPATCHED void add_scaled(Span y, double a, View x) {
#pragma omp simd
  for (std::size_t i = 0; i < y.size(); ++i) y[i] += a * x[i];
}

CORDON_DISPATCHED void combine(Span out, double a, View x, double b, View y) {
#pragma omp simd
  for (std::size_t i = 0; i < out.size(); ++i) out[i] = a * x[i] + b * y[i];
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
