#include "linalg/blas_host.hpp"

#include <bit>
#include <cstring>

#include "linalg/lapack.hpp"
#include "platform/system.hpp"

namespace cordon {
namespace {

// Fortran takes its integers by address, so one that has room for 64 bits is safe with both kinds.
class EitherInteger {
 public:
  explicit EitherInteger(std::int64_t value) { std::memcpy(halves_.data(), &value, sizeof value); }
  int* address() { return halves_.data(); }
  std::int64_t wide() const { return std::bit_cast<std::int64_t>(halves_); }

 private:
  alignas(std::int64_t) std::array<int, 2> halves_{};
};

// A matrix of order 0 sets `info` to zero, and a narrow LAPACK leaves half of it as it was. The leading
// dimension is 1 or more however it is read.
bool is_lapack_wide() {
  EitherInteger order(0);
  EitherInteger leading_dimension(0x100000001);
  EitherInteger info(-1);
  double entry = 1;
  LAPACK_dpotrf("L", order.address(), &entry, leading_dimension.address(), info.address());
  return info.wide() == 0;
}

// A count whose lower half is 1 is negative as a whole, and the sum of no terms is zero.
bool is_cblas_wide() {
  using WideDot = double (*)(std::int64_t, const double*, std::int64_t, const double*, std::int64_t);
  constexpr std::int64_t kOneOrNegative = 1 - (std::int64_t{1} << 32U);
  const double one = 1;
  const volatile auto dot = std::bit_cast<WideDot>(&cblas_ddot);  // so that the compiler passes all the bits
  return dot(kOneOrNegative, &one, 1, &one, 1) == 0;
}

}  // namespace

bool has_wide_blas() {
  static const bool is_wide = sizeof(void*) == sizeof(std::int64_t) && (is_lapack_wide() || is_cblas_wide());
  return is_wide;
}

// A static whose initialization throws is tried again at the next call.
void secure_blas_buffer() {
  [[maybe_unused]] static const bool is_secured = [] {
    constexpr std::size_t kBufferBytes = std::size_t{129} << 20U;  // the largest of any processor
    if (!can_map(kBufferBytes)) throw std::bad_alloc();
    double entry = 1;
    return LAPACKE_dpotrf_work(LAPACK_COL_MAJOR, 'L', 1, &entry, 1) == 0;
  }();
}

}  // namespace cordon
