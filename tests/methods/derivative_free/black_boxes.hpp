// Functions without derivatives, and checks of their minimizers.
#pragma once

#include <bit>

#include "support/client.hpp"

namespace cordon::test {

inline double valley(View x) {
  double sum = 0;
  for (std::size_t i = 0; i + 1 < x.size(); ++i)
    sum += 100 * square(x[i + 1] - square(x[i])) + square(1 - x[i]);
  return sum;
}

inline void valley_residuals(View x, Span r) {
  r[0] = 10 * (x[1] - square(x[0]));
  r[1] = 1 - x[0];
}

// A number in (-1, 1) that depends on every bit of x.
inline double jitter(View x) {
  std::uint64_t seed = 0;
  for (const double entry : x)
    seed = (std::rotl(seed, 29) ^ std::bit_cast<std::uint64_t>(entry)) * 0x9e3779b97f4a7c15U;
  double value = 0;
  fill_scrambled({&value, 1}, seed);
  return value;
}

inline void expect_near(View actual, const Vector& expected, double tolerance) {
  for (std::size_t j = 0; j < expected.size(); ++j)
    EXPECT_NEAR(actual[j], expected[j], tolerance) << "entry " << j;
}

inline void expect_converged_at(const Answer& answer, const Vector& expected, double tolerance = 1e-6) {
  EXPECT_EQ(answer.status, CORDON_CONVERGED) << answer.why();
  expect_near(answer.x, expected, tolerance);
}

}  // namespace cordon::test
