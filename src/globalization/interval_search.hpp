// Minimization in one dimension. Numbers refer to Sun and Yuan (2006).
#pragma once

#include <array>
#include <string_view>

#include "globalization/line.hpp"

namespace cordon {

enum class IntervalMethod {
  cubic,           // (2.4.56)
  quadratic,       // (2.4.3)
  secant,          // (2.4.6)
  conic,           // Algorithm 6.2.1
  parabolic,       // Algorithm 2.4.2
  golden_section,  // Algorithm 2.3.1
  fibonacci,       // (2.3.13) to (2.3.17)
};

inline constexpr auto kIntervalMethodNames = std::to_array<std::string_view>(
    {"cubic", "quadratic", "secant", "conic", "parabolic", "golden_section", "fibonacci"});

constexpr bool needs_slopes(IntervalMethod method) { return method < IntervalMethod::parabolic; }

struct Interval {
  double lower = -kInfinity;
  double upper = kInfinity;

  double width() const { return upper - lower; }
};

// Algorithm 2.1.2: walks downhill from the start, in steps that double, until the value rises or a limit is
// met. One end is infinite if the value falls for ever.
Interval bracket_minimum(Line& line, const Sample& start, double step, Interval limits = {});

// Narrows a finite interval around a local minimizer, to the tolerance or to rounding. Returns the point that
// the line has kept, which has no value only if no trial had one.
Sample minimize_on_interval(Line& line, IntervalMethod method, Interval interval, double tolerance);

}  // namespace cordon
