#include "hardening/resources/instruments.hpp"

#include <cholmod.h>
#include <dlfcn.h>
#include <malloc.h>
#include <sys/resource.h>
#include <sys/syscall.h>
#include <unistd.h>

#include <cstdlib>
#include <ctime>
#include <new>

#define REPLACEMENT __attribute__((visibility("default")))
// For what the sanitizers call too, before they are ready.
#define EARLY_REPLACEMENT REPLACEMENT __attribute__((no_sanitize("address", "undefined")))

namespace cordon::test {

Heap heap;
WorkClock work_clock;

namespace {

bool may_allocate(std::size_t size) {
  return ++heap.allocations != heap.failing_allocation &&
         size <= static_cast<std::size_t>(heap.most_bytes - heap.live_bytes);
}

Index size_of(void* memory) { return static_cast<Index>(malloc_usable_size(memory)); }

void* counted(void* memory) {
  heap.live_bytes += size_of(memory);
  return memory;
}

void* allocate(std::size_t size) { return may_allocate(size) ? counted(std::malloc(size)) : nullptr; }

void* allocate_zeros(std::size_t count, std::size_t size) {
  return may_allocate(count * size) ? counted(std::calloc(count, size)) : nullptr;
}

void* reallocate(void* memory, std::size_t size) {
  if (!may_allocate(size)) return nullptr;
  heap.live_bytes -= size_of(memory);
  return counted(std::realloc(memory, size));
}

void release(void* memory) {
  heap.live_bytes -= size_of(memory);
  std::free(memory);
}

__attribute__((constructor)) void lend_heap_to_cholmod() {
#if SUITESPARSE_MAIN_VERSION >= 7
  SuiteSparse_config_malloc_func_set(allocate);
  SuiteSparse_config_calloc_func_set(allocate_zeros);
  SuiteSparse_config_realloc_func_set(reallocate);
  SuiteSparse_config_free_func_set(release);
#else
  SuiteSparse_config.malloc_func = allocate;
  SuiteSparse_config.calloc_func = allocate_zeros;
  SuiteSparse_config.realloc_func = reallocate;
  SuiteSparse_config.free_func = release;
#endif
}

template <class... Arguments>
int factor(const char* routine, Index ticks, Arguments... arguments) {
  work_clock.ticks += ticks;
  return reinterpret_cast<int (*)(Arguments...)>(dlsym(RTLD_NEXT, routine))(arguments...);
}

}  // namespace
}  // namespace cordon::test

using cordon::test::factor;

REPLACEMENT void* operator new(std::size_t size) {
  void* memory = cordon::test::allocate(size);
  return memory != nullptr ? memory : throw std::bad_alloc();
}
REPLACEMENT void* operator new(std::size_t size, const std::nothrow_t& /*tag*/) noexcept {
  return cordon::test::allocate(size);
}
REPLACEMENT void operator delete(void* memory) noexcept { cordon::test::release(memory); }
REPLACEMENT void operator delete(void* memory, std::size_t /*size*/) noexcept {
  cordon::test::release(memory);
}

// NOLINTBEGIN(readability-identifier-naming)
extern "C" {

EARLY_REPLACEMENT int clock_gettime(clockid_t clock, timespec* now) noexcept {
  if (clock != CLOCK_MONOTONIC && clock != CLOCK_MONOTONIC_COARSE)
    return static_cast<int>(syscall(SYS_clock_gettime, clock, now));
  now->tv_sec = cordon::test::work_clock.ticks;
  now->tv_nsec = 0;
  return 0;
}

EARLY_REPLACEMENT int getrlimit(__rlimit_resource_t resource, rlimit* limit) noexcept {
  const int code = prlimit(0, static_cast<__rlimit_resource>(resource), nullptr, limit);
  if (resource == RLIMIT_AS && cordon::test::heap.most_bytes != INT64_MAX)
    limit->rlim_cur = cordon::test::heap.most_bytes;
  return code;
}

REPLACEMENT int LAPACKE_dpotrf_work(int layout, char triangle, int n, double* a, int stride) {
  return factor(__func__, 1, layout, triangle, n, a, stride);
}

REPLACEMENT int LAPACKE_dgetrf_work(int layout, int m, int n, double* a, int stride, int* exchanges) {
  return factor(__func__, 1, layout, m, n, a, stride, exchanges);
}

REPLACEMENT int LAPACKE_dsytrf_rk_work(int layout, char triangle, int n, double* a, int stride, double* e,
                                       int* exchanges, double* work, int size) {
  return factor(__func__, 1, layout, triangle, n, a, stride, e, exchanges, work, size);
}

REPLACEMENT int LAPACKE_dsyev_work(int layout, char job, char triangle, int n, double* a, int stride,
                                   double* values, double* work, int size) {
  return factor(__func__, 1, layout, job, triangle, n, a, stride, values, work, size);
}
}
// NOLINTEND(readability-identifier-naming)
