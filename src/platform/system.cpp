#include "platform/system.hpp"

#include <sys/mman.h>
#include <sys/resource.h>
#include <unistd.h>

#include <algorithm>
#include <cfenv>
#include <charconv>
#include <cmath>
#include <memory>
#include <sstream>

#if !defined(__GLIBC__) && defined(__SSE2__)
#include <xmmintrin.h>
#endif

namespace cordon {

#if defined(__GLIBC__)
int armed_traps() { return std::max(0, fegetexcept()); }
void arm_traps(int traps) { feenableexcept(traps); }
void disarm_traps(int traps) { fedisableexcept(traps); }
#elif defined(__SSE2__)
// The control register has a mask for each flag, this many bits above it.
constexpr unsigned kMaskOffset = 7;
int armed_traps() { return static_cast<int>(~_mm_getcsr() >> kMaskOffset) & FE_ALL_EXCEPT; }
void arm_traps(int traps) { _mm_setcsr(_mm_getcsr() & ~(static_cast<unsigned>(traps) << kMaskOffset)); }
void disarm_traps(int traps) { _mm_setcsr(_mm_getcsr() | static_cast<unsigned>(traps) << kMaskOffset); }
#else
int armed_traps() { return 0; }
void arm_traps(int /*traps*/) {}
void disarm_traps(int /*traps*/) {}
#endif

double available_bytes() {
  const double installed =
      static_cast<double>(sysconf(_SC_PHYS_PAGES)) * static_cast<double>(sysconf(_SC_PAGESIZE));
  rlimit limit{};
  const bool capped = getrlimit(RLIMIT_AS, &limit) == 0 && limit.rlim_cur != RLIM_INFINITY;
  return capped ? std::min(installed, static_cast<double>(limit.rlim_cur)) : installed;
}

bool can_map(std::size_t bytes) {
  void* memory = mmap(nullptr, bytes, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  return memory != MAP_FAILED && munmap(memory, bytes) == 0;  // NOLINT(performance-no-int-to-ptr): POSIX's
}

void advise_huge_pages([[maybe_unused]] void* first, [[maybe_unused]] std::size_t bytes) {
#ifdef MADV_HUGEPAGE
  constexpr std::size_t kHugePage = std::size_t{1} << 21U;
  if (std::align(kHugePage, kHugePage, first, bytes) != nullptr)
    madvise(first, bytes / kHugePage * kHugePage, MADV_HUGEPAGE);
#endif
}

std::optional<double> parse_real(const std::string& text) {
  double number = 0;
#ifdef __cpp_lib_to_chars
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), number);
  if (error == std::errc() && end == text.data() + text.size()) return number;
#else
  // libc++ has no from_chars for reals before its release 20, and its streams take no word for infinity.
  std::string word = text.substr(text.starts_with('-') ? 1 : 0);
  for (char& letter : word) letter |= 'a' - 'A';
  if (word == "inf" || word == "infinity") return text.starts_with('-') ? -INFINITY : INFINITY;
  std::istringstream stream(text);
  stream.imbue(std::locale::classic());
  if (stream >> number && stream.eof()) return number;
#endif
  return std::nullopt;
}

}  // namespace cordon
