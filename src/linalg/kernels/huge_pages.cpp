#include "linalg/kernels/huge_pages.hpp"

#include <sys/mman.h>

#include <memory>

namespace cordon {

void reserve_in_huge_pages(Vector& v, std::size_t count) {
  constexpr std::size_t kHugePage = std::size_t{1} << 21U;
  if (count <= v.capacity()) return;
  v.reserve(count);
#ifdef MADV_HUGEPAGE
  void* first = v.data();
  std::size_t bytes = count * sizeof(double);
  // It is only advice, so a refusal changes nothing.
  if (std::align(kHugePage, kHugePage, first, bytes) != nullptr)
    madvise(first, bytes / kHugePage * kHugePage, MADV_HUGEPAGE);
#endif
}

}  // namespace cordon
