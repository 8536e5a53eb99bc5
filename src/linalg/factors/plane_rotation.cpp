#include "linalg/factors/plane_rotation.hpp"

#include <array>

#include "platform/compiler.hpp"

namespace cordon {
namespace {

CORDON_DISPATCHED void rotate(Span first, Span second, double cosine, double sine) {
#pragma omp simd
  for (std::size_t i = 0; i < first.size(); ++i) {
    const double rotated = cosine * first[i] + sine * second[i];
    second[i] = cosine * second[i] - sine * first[i];
    first[i] = rotated;
  }
}

}  // namespace

PlaneRotation PlaneRotation::annihilate(double& kept, double& zeroed) {
  PlaneRotation rotation;
  // A subnormal entry has too few digits for an orthogonal rotation.
  if (std::abs(zeroed) < std::numeric_limits<double>::min()) {
    zeroed = 0;
    return rotation;
  }
  const double length = norm(std::array{kept, zeroed});
  rotation.cosine_ = kept / length;
  rotation.sine_ = zeroed / length;
  kept = length;
  zeroed = 0;
  return rotation;
}

void PlaneRotation::apply(Span first, Span second) const {
  if (sine_ != 0 || cosine_ != 1) rotate(first, second, cosine_, sine_);
}

}  // namespace cordon
