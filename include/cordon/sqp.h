/* Warm starts, quadratic programs and the two-ball subproblem. */
#ifndef CORDON_SQP_H
#define CORDON_SQP_H

#include "cordon/cordon.h"

#if defined(__GNUC__)
#pragma GCC visibility push(default)
#endif
#ifdef __cplusplus
extern "C" {
#endif

/* ---- Warm starts ---- */

/* Later solves start from these multipliers, and from the active set that they show. Pass the earlier x to
 * cordon_solve as well. Set the constraints first. Any array may be null; all three null is a cold start. */
int cordon_problem_set_multipliers(cordon_problem* problem, const double* bounds, const double* constraints,
                                   const double* linear);
/* The same with the multipliers of a result for a problem of the same sizes. A null or an infeasible result
 * gives a cold start. */
int cordon_problem_set_warm_start(cordon_problem* problem, const cordon_result* earlier);

#ifdef __cplusplus
}
#endif
#if defined(__GNUC__)
#pragma GCC visibility pop
#endif
#endif
