/* Nonsmooth objectives, and convex losses of your own. The named nonsmooth losses are set by
 * cordon_problem_set_loss: "l1", "l2", "linf", "max", "hinge", "quantile" and "bridge". */
#ifndef CORDON_NONSMOOTH_H
#define CORDON_NONSMOOTH_H

#include "cordon/cordon.h"

#if defined(__GNUC__)
#pragma GCC visibility push(default)
#endif
#ifdef __cplusplus
extern "C" {
#endif

/* Declares, with a nonzero value, that the objective has kinks. Its gradient callback then gives any one
 * subgradient, and the result's "gradient" is the mean of subgradients that certifies the answer. */
int cordon_problem_set_nonsmooth(cordon_problem* problem, int is_nonsmooth);

/* The loss h(r) = max over k of (U r + offsets)[k], for a matrix U with one row for each plane and one column for
 * each residual. Set the residuals first. Null offsets are zeros. */
int cordon_problem_set_polyhedral_loss(cordon_problem* problem, int64_t planes, const double* offsets, int layout,
                                       int64_t count, const int64_t* rows, const int64_t* cols,
                                       const double* values);

/* Any finite convex loss, by its value and one subgradient. Both callbacks receive the residuals in place of x.
 * They should be cheap: each step calls them many times, at linearized residuals, and the calls do not count as
 * evaluations. A subgradient that contradicts convexity ends the solve with CORDON_ERROR_CALLBACK. */
int cordon_problem_set_convex_loss(cordon_problem* problem, cordon_scalar_fn value, cordon_array_fn subgradient,
                                   void* user);

#ifdef __cplusplus
}
#endif
#if defined(__GNUC__)
#pragma GCC visibility pop
#endif
#endif
