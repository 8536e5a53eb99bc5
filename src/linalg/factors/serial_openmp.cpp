#include "linalg/factors/serial_openmp.hpp"

#include "linalg/lapack.hpp"

// Weak, since an OpenMP runtime is there only if CHOLMOD or the host brought one.
extern "C" {
__attribute__((weak, visibility("default"))) int omp_get_max_active_levels();
__attribute__((weak, visibility("default"))) void omp_set_max_active_levels(int levels);
}

namespace cordon {

SerialOpenMp::SerialOpenMp() {
  if (omp_get_max_active_levels == nullptr || openblas_get_parallel() == OPENBLAS_OPENMP) return;
  saved_levels_ = omp_get_max_active_levels();
  omp_set_max_active_levels(0);
}

SerialOpenMp::~SerialOpenMp() {
  if (saved_levels_ > 0) omp_set_max_active_levels(saved_levels_);
}

}  // namespace cordon
