#pragma once

#include "linalg/vector.hpp"
#include "platform/system.hpp"

namespace cordon {

// As v.reserve(count), but asks the system to back a large block with huge pages. Touching a matrix of small
// pages for the first time takes as long as several passes over it.
inline void reserve_in_huge_pages(Vector& v, std::size_t count) {
  if (count <= v.capacity()) return;
  v.reserve(count);
  advise_huge_pages(v.data(), count * sizeof(double));
}

}  // namespace cordon
