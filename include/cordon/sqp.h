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

/* Later solves start from these multipliers, and from the active set that they show. name is
 * "bound_multipliers", "constraint_multipliers" or "linear_multipliers", and count must be that array's size,
 * so set the constraints first. Pass the earlier x to cordon_solve as well. */
int cordon_problem_set_multipliers(cordon_problem* problem, const char* name, int64_t count,
                                   const double* values);
/* Takes all three from a result for a problem of the same sizes. A null or an infeasible result gives a cold
 * start. */
int cordon_problem_set_warm_start(cordon_problem* problem, const cordon_result* earlier);

/* ---- Quadratic programs: minimize g'x + x'Hx / 2 subject to bounds and lower <= A x <= upper ---- */

typedef struct cordon_qp cordon_qp;

/* method is "auto", or one of:
 *   "active_set"       any H, and elastic rows; dense; a local minimizer when H is indefinite
 *   "goldfarb_idnani"  positive definite H; dense
 *   "interior"         positive semidefinite H; sparse
 *   "elimination", "null_space", "kkt"   equality rows and no bounds; dense
 * H and g start as zero, with no bounds and no rows. A handle serves one thread at a time. */
int cordon_qp_create(const char* method, int64_t n, cordon_qp** out);
void cordon_qp_destroy(cordon_qp* qp);
int cordon_qp_set_hessian(cordon_qp* qp, int layout, int64_t count, const int64_t* rows, const int64_t* cols,
                          const double* values);
int cordon_qp_set_gradient(cordon_qp* qp, const double* gradient);
int cordon_qp_set_bounds(cordon_qp* qp, const double* lower, const double* upper);
/* A change of m drops the penalties. */
int cordon_qp_set_constraints(cordon_qp* qp, int64_t m, const double* lower, const double* upper, int layout,
                              int64_t count, const int64_t* rows, const int64_t* cols, const double* values);
/* New limits for the same rows. */
int cordon_qp_set_limits(cordon_qp* qp, const double* lower, const double* upper);
/* Makes row i elastic: it may be violated, at a cost of penalties[i] for each unit. Infinity, or a size of
 * 1e20 or more, keeps a row strict; a null array keeps them all so. */
int cordon_qp_set_penalties(cordon_qp* qp, const double* penalties);
/* x holds a start, which need not be feasible, and receives the answer. "active_set" also starts from the
 * active set of this handle's last solve. value, which may be null, includes the penalties. Returns
 * CORDON_CONVERGED, CORDON_INFEASIBLE, CORDON_UNBOUNDED, CORDON_ITERATION_LIMIT, or an error:
 * CORDON_ERROR_INDEFINITE if H lacks the curvature that the method needs. */
int cordon_qp_solve(cordon_qp* qp, double* x, double* value);
/* Of the last solve: g + H x + A' constraints + bounds = 0 at a minimizer. After CORDON_INFEASIBLE they are
 * nonzero on constraints that contradict each other. Any output may be null. */
int cordon_qp_get_multipliers(const cordon_qp* qp, double* bounds, double* constraints);
int cordon_qp_get_iterations(const cordon_qp* qp, int64_t* iterations);

/* ---- The two-ball subproblem of Celis, Dennis and Tapia ----
 *
 *   minimize g's + s'Bs / 2  subject to  |s| <= radius  and  |c + A s| <= limit
 *
 * B is n by n and symmetric, and A is m by n; layout is CORDON_DENSE_ROWS or CORDON_DENSE_COLUMNS. method is
 * "exact", for any B, or "subspace", which works in the smallest subspace that B keeps and that holds g and
 * the rows of A, and is fast for a positive multiple of I plus a matrix of low rank.
 *
 * multipliers receives the two for which (B + first I + second A'A) s = -(g + second A'c); the second is
 * infinite if the limit leaves no room. is_global receives 1 if the step is proved a global minimizer, as it
 * always is for a positive semidefinite B, and 0 if it is the best that a local search finds. Both may be
 * null. Returns CORDON_INFEASIBLE, with the step of least |c + A s|, if the balls do not meet. */
int cordon_solve_two_ball(const char* method, int64_t n, int64_t m, int layout, const double* b,
                          const double* g, const double* a, const double* c, double radius, double limit,
                          double* step, double* multipliers, int* is_global);

#ifdef __cplusplus
}
#endif
#if defined(__GNUC__)
#pragma GCC visibility pop
#endif
#endif
