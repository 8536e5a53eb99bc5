/* For functions that are expensive: evaluation in parallel, and resuming. Both serve every method. */
#ifndef CORDON_DFO_H
#define CORDON_DFO_H

#include "cordon/cordon.h"

#if defined(__GNUC__)
#pragma GCC visibility push(default)
#endif
#ifdef __cplusplus
extern "C" {
#endif

/* ---- Several points at once ---- */

/* Evaluates `count` points, in any order and on any threads or machines. Point k is at x + k * n. Its values
 * go to objectives[k], residuals + k * residual_count and constraints + k * constraint_count; an array that
 * is null is not wanted, and its count is then 0. codes[k] arrives as CORDON_OK. Set it to CORDON_UNDEFINED
 * if point k has no value, or to CORDON_STOP to end the solve once the other points have been taken in. The
 * code that is returned, unless it is CORDON_OK, stands for every point. */
typedef int (*cordon_batch_fn)(int64_t n, int64_t count, const double* x, double* objectives,
                               int64_t residual_count, double* residuals, int64_t constraint_count,
                               double* constraints, int* codes, void* user);
/* The batch callback receives the points that can be evaluated together: a stencil of differences, an initial
 * set, repairs of geometry. Single points still go to the ordinary callbacks, and both must compute the same
 * functions. Null removes it. */
int cordon_problem_set_batch(cordon_problem* problem, cordon_batch_fn batch, void* user);

/* ---- Resuming ---- */

/* Points that were evaluated earlier, laid out as for the batch callback, in any order. No callback is asked
 * for their values again, and they do not count as evaluations. A solve that is started as before retraces
 * its path for free and goes on from its end. Set the functions first: each that the problem has needs its
 * values, and the other arrays must be null, with a count of 0. NaN marks a point that failed. Points outside
 * the bounds are not used. Each call replaces all known points, and a count of 0 removes them. */
int cordon_problem_set_known_points(cordon_problem* problem, int64_t count, const double* x,
                                    const double* objectives, int64_t residual_count, const double* residuals,
                                    int64_t constraint_count, const double* constraints);

#ifdef __cplusplus
}
#endif
#if defined(__GNUC__)
#pragma GCC visibility pop
#endif
#endif
