#pragma once

#include "linalg/vector.hpp"

namespace cordon {

// Givens's rotation of a pair of numbers, or of each pair of entries of two vectors.
class PlaneRotation {
 public:
  // The rotation that moves all of (kept, zeroed) into the first, applied to them.
  static PlaneRotation annihilate(double& kept, double& zeroed);

  void apply(double& first, double& second) const {
    const double rotated = cosine_ * first + sine_ * second;
    second = cosine_ * second - sine_ * first;
    first = rotated;
  }
  void apply(Span first, Span second) const;

 private:
  double cosine_ = 1;
  double sine_ = 0;
};

}  // namespace cordon
