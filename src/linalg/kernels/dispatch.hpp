#pragma once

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
