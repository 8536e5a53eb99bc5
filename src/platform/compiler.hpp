// What differs from one compiler, or C++ runtime, to another.
#pragma once

#include <cstddef>
#include <exception>

#ifdef __SANITIZE_ADDRESS__
#include <sanitizer/asan_interface.h>
#endif

// The smallest solves are made of operations on a few numbers, which must not pay for a call.
#define CORDON_INLINE [[gnu::always_inline]] inline

// Builds a function once for each instruction set; the loader binds the best one that the processor has.
// ThreadSanitizer cannot start a program that binds functions this way.
#if defined(__x86_64__) && defined(__GLIBC__) && !defined(__clang__) && !defined(__SANITIZE_THREAD__)
#define CORDON_DISPATCHED __attribute__((flatten, target_clones("avx512f", "fma", "default")))
#else
#define CORDON_DISPATCHED
#endif

// For a large lambda inside such a function. Left as a call, it would be built for the oldest processor
// alone.
#define CORDON_INLINE_LAMBDA __attribute__((always_inline))

namespace cordon {

// Tell AddressSanitizer which parts of a block of the heap may be touched.
#ifdef __SANITIZE_ADDRESS__
inline void poison(void* first, std::size_t bytes) { __asan_poison_memory_region(first, bytes); }
inline void unpoison(void* first, std::size_t bytes) { __asan_unpoison_memory_region(first, bytes); }
#else
inline void poison(void* /*first*/, std::size_t /*bytes*/) {}
inline void unpoison(void* /*first*/, std::size_t /*bytes*/) {}
#endif

// Call it inside catch (...). A thread that is cancelled unwinds by an exception that is none of C++'s, and
// which has to go on.
inline void rethrow_if_foreign() {
  if (!std::current_exception()) throw;
}

}  // namespace cordon
