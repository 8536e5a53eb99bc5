/* Stands for a LAPACK with 64-bit integers that a host has loaded under the usual names. */
#include <stdint.h>

void dpotrf_(const char* triangle, const int64_t* order, double* a, const int64_t* stride, int64_t* info) {
  (void)triangle, (void)order, (void)a, (void)stride;
  *info = 0;
}
