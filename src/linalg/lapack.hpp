// The one place that includes BLAS and LAPACKE. Only .cpp files of this folder include it.
// Use the _work routines of LAPACKE: the others allocate, and scan their input on every call.
#pragma once

#include <cblas.h>
#include <lapacke.h>

#include <stdexcept>

#include "linalg/vector.hpp"

namespace cordon {

// A size as BLAS and LAPACK take it.
inline int blas_size(Index size) {
  if (size > std::numeric_limits<int>::max()) throw std::length_error("a dense matrix is too large for BLAS");
  return static_cast<int>(size);
}

// A leading dimension, which must be positive even for an empty matrix.
inline int blas_stride(Index rows) { return blas_size(std::max<Index>(rows, 1)); }

}  // namespace cordon
