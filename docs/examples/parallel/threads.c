/* Spreads each batch over threads with OpenMP. */
#include "oscillators.h"

static int on_threads(int64_t n, int64_t count, const double* x, double* objectives, int64_t residual_count,
                      double* residuals, int64_t constraint_count, double* constraints, int* codes,
                      void* measured) {
  (void)objectives, (void)constraint_count, (void)constraints;
#pragma omp parallel for schedule(dynamic)
  for (int64_t k = 0; k < count; ++k)
    codes[k] = misfit(n, x + k * n, residual_count, residuals + k * residual_count, measured);
  return CORDON_OK;
}

int main(void) {
  double measured[READINGS];
  simulate(true_springs, measured);
  return fit_springs(on_threads, measured);
}
