/* Searches in one dimension, and updates of factors. */
#ifndef CORDON_CLASSICAL_H
#define CORDON_CLASSICAL_H

#include "cordon/cordon.h"

#if defined(__GNUC__)
#pragma GCC visibility push(default)
#endif
#ifdef __cplusplus
extern "C" {
#endif

/* ---- One dimension ----
 *
 * `function` and its `derivative` are called with n = 1. The derivative may be null, and is then differenced
 * if it is needed. Besides 0 and the errors, these calls return CORDON_STOPPED when a callback asks for that,
 * and leave their outputs as they were unless they return 0. `value` may be null. */

/* Walks downhill from `start`, in steps that double from `step`, to an interval around a local minimizer.
 * Returns CORDON_UNBOUNDED if the function falls for ever. */
int cordon_bracket_minimum(cordon_scalar_fn function, void* user, double start, double step, double* lower,
                           double* upper);

/* Finds t within `tolerance` of a local minimizer on [lower, upper]; a tolerance of 0 goes on to rounding.
 * "golden_section", "fibonacci" and "parabolic" use values alone, which fix t to about half of its digits.
 * "quadratic", "secant", "cubic" and "conic" use slopes too. */
int cordon_minimize_on_interval(const char* method, cordon_scalar_fn function, cordon_scalar_fn derivative,
                                void* user, double lower, double upper, double tolerance, double* t,
                                double* value);

/* Searches from t = 0, where the slope must be negative, by a rule that the option "line_search" names:
 * "armijo", "goldstein", "strong_wolfe", "exact", ... `length` holds the first trial and receives the answer.
 * `decrease` and `curvature` are the options "sufficient_decrease" and "wolfe_curvature"; 0 chooses the usual
 * ones. If no trial meets the rule's second condition, the answer meets only the first. Returns
 * CORDON_STALLED if no trial meets that. */
int cordon_line_search(const char* rule, cordon_scalar_fn function, cordon_scalar_fn derivative, void* user,
                       double decrease, double curvature, double* length, double* value);

/* ---- Updates of factors, in O(n^2) ----
 *
 * Matrices are stored by columns. `ldl` is a positive definite A = L D L' of order n: it has D on its
 * diagonal and L below, and the rest is not read. A change that would leave A indefinite gives
 * CORDON_ERROR_INDEFINITE. */

/* A + weight u u' if v is null, and otherwise A + weight (u v' + v u'). */
int cordon_ldl_update(int64_t n, double* ldl, double weight, const double* u, const double* v);
/* Appends a column of n + 1 entries, and its row. `out` has order n + 1. From n = 0 up, this factors A. */
int cordon_ldl_append(int64_t n, const double* ldl, const double* column, double* out);
/* Deletes a row and its column, counted from 0. `out` has order n - 1. */
int cordon_ldl_remove(int64_t n, const double* ldl, int64_t position, double* out);
/* Q R + u v', for an orthogonal Q of order m and an upper triangular R of m rows and n columns. */
int cordon_qr_update(int64_t m, int64_t n, double* q, double* r, const double* u, const double* v);

#ifdef __cplusplus
}
#endif
#if defined(__GNUC__)
#pragma GCC visibility pop
#endif

#endif
