// The one place that includes BLAS and LAPACKE. Only .cpp files of this folder include it.
// Use the _work routines of LAPACKE: the others allocate, and scan their input on every call.
#pragma once

#include <cblas.h>
#include <lapacke.h>

#include <stdexcept>
#include <type_traits>

#include "linalg/blas_host.hpp"
#include "linalg/vector.hpp"

namespace cordon {

static_assert(std::is_same_v<blasint, int>, "Cordon needs the usual OpenBLAS, with 32-bit integers");
static_assert(std::is_same_v<lapack_int, int>, "Cordon needs the usual LAPACKE, with 32-bit integers");

// A size as BLAS and LAPACK take it.
inline int blas_size(Index size) {
  if (size > std::numeric_limits<int>::max()) throw std::length_error("a dense matrix is too large for BLAS");
  return static_cast<int>(size);
}

// A leading dimension, which must be positive even for an empty matrix. Every call on a matrix has one.
inline int blas_stride(Index rows) {
  secure_blas_buffer();
  return blas_size(std::max<Index>(rows, 1));
}

}  // namespace cordon
