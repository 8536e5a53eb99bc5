#pragma once

#include "linalg/vector.hpp"

namespace cordon {

// Room for several vectors of one size in a single allocation, which matters to the smallest solves.
class Workspace {
 public:
  // Points the spans at `size` entries each. They are zeros at first, and unspecified after a change of size.
  template <class... Spans>
  void lay_out(std::size_t size, Spans&... spans) {
    const std::size_t needed = size * sizeof...(spans);
    if (entries_.size() < needed) entries_.resize(needed);
    double* next = entries_.data();
    ((spans = Span(next, size), next += size), ...);
  }
  // For vectors that may grow, so that they do so without allocating.
  void reserve(std::size_t entries) { entries_.reserve(entries); }

 private:
  Vector entries_;
};

}  // namespace cordon
