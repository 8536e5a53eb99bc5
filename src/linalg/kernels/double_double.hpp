#pragma once

#include <cmath>

#include "platform/compiler.hpp"

namespace cordon {

// A number of about 32 digits, as the unevaluated sum of two doubles (Dekker 1971). The error of a sum is
// small beside its terms, though not beside the sum itself, which is all that an elimination needs.
struct DoubleDouble {
  double high = 0;
  double low = 0;

  CORDON_INLINE DoubleDouble operator-() const { return {-high, -low}; }

  CORDON_INLINE friend DoubleDouble operator+(DoubleDouble a, DoubleDouble b) {
    const double sum = a.high + b.high;
    const double from_b = sum - a.high;
    return normalized(sum, ((a.high - (sum - from_b)) + (b.high - from_b)) + (a.low + b.low));
  }
  CORDON_INLINE void operator-=(DoubleDouble b) { *this = *this + -b; }

  // The first fma is a product that no compiler may fuse with a later sum.
  CORDON_INLINE friend DoubleDouble operator*(DoubleDouble a, DoubleDouble b) {
    const double product = std::fma(a.high, b.high, 0.0);
    return normalized(product, std::fma(a.high, b.high, -product) + (a.high * b.low + a.low * b.high));
  }

  // One step of Newton's iteration doubles the digits.
  CORDON_INLINE DoubleDouble inverse() const {
    const double rough = 1 / high;
    return normalized(rough, rough * (DoubleDouble{1} + *this * DoubleDouble{-rough}).high);
  }

 private:
  CORDON_INLINE static DoubleDouble normalized(double large, double small) {
    const double sum = large + small;
    return {sum, small - (sum - large)};
  }
};

}  // namespace cordon
