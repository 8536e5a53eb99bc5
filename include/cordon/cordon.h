/* Cordon: nonlinear optimization by trust-region methods. This header is the whole ABI, in C99.
 *
 *   minimize    f(x) + h(r(x))
 *   subject to  lower <= x <= upper,  lower <= A x <= upper,  lower <= c(x) <= upper
 *
 * Every part is optional. Describe a problem, give it whichever derivatives you have, and call cordon_solve.
 *
 * Unless stated otherwise, a function returns 0 or a negative error, whose cause cordon_last_error names.
 * A call that fails changes nothing. Setters copy their arrays. Destroying a null handle does nothing.
 * A solve does not change its problem or options, so threads may share both, and a callback may start
 * another solve. Names and option values may be in any letter case, with blanks around them. */
#ifndef CORDON_CORDON_H
#define CORDON_CORDON_H

#include <stdint.h>

#if defined(__GNUC__)
#pragma GCC visibility push(default)
#endif
#ifdef __cplusplus
extern "C" {
#endif

#define CORDON_VERSION "1.0.0"

/* The version of the library that is loaded, as "major.minor.patch". */
const char* cordon_version(void);

/* ---- Statuses and errors ---- */

/* How a solve ends. With any of these, x is usable. */
#define CORDON_CONVERGED 0
#define CORDON_ITERATION_LIMIT 1
#define CORDON_EVALUATION_LIMIT 2
#define CORDON_TIME_LIMIT 3
#define CORDON_STOPPED 4    /* a callback returned CORDON_STOP */
#define CORDON_STALLED 5    /* no step improves x, which does not meet the tolerances */
#define CORDON_UNBOUNDED 6  /* the cost fell below the option "unbounded_below" */
#define CORDON_INFEASIBLE 7 /* x violates the constraints, and no nearby point violates them less */
#define CORDON_ROOTLESS 8   /* a root was asked for, and x is a minimizer that is none */
/* Only a solver handle returns these. */
#define CORDON_PENDING 9     /* it waits for cordon_solver_reply */
#define CORDON_DEGENERATE 10 /* sensitivities are one-sided, or multipliers are not unique */

#define CORDON_ERROR_ARGUMENT (-1)
#define CORDON_ERROR_OPTION (-2)
#define CORDON_ERROR_UNSUPPORTED (-3) /* the method, or the parts chosen, cannot take the problem */
#define CORDON_ERROR_START (-4)       /* the functions have no value at the start */
#define CORDON_ERROR_CALLBACK (-5)    /* a callback returned an unknown code or nonsense, or threw */
#define CORDON_ERROR_MEMORY (-6)
#define CORDON_ERROR_INTERNAL (-7)
#define CORDON_ERROR_INDEFINITE (-8) /* a matrix that has to be positive definite is not */

/* One lower-case word for a status or an error: "converged", "stalled", ... */
const char* cordon_status_name(int status);
/* The cause of the last error on this thread. It stays valid until the next one. */
const char* cordon_last_error(void);
/* For bindings that check arguments: makes this the last error, and returns CORDON_ERROR_ARGUMENT. */
int cordon_report_error(const char* message);

/* ---- Callbacks ----
 * A callback only ever sees points inside the bounds. Its output arrives filled with zeros. It returns one of
 * these; any other value ends the solve as a callback error. NaN or infinity means CORDON_UNDEFINED. */
#define CORDON_OK 0
#define CORDON_UNDEFINED 1 /* there is no value at this x: step back */
#define CORDON_STOP 2

typedef int (*cordon_scalar_fn)(int64_t n, const double* x, double* value, void* user);
typedef int (*cordon_array_fn)(int64_t n, const double* x, int64_t count, double* values, void* user);
typedef int (*cordon_value_gradient_fn)(int64_t n, const double* x, double* value, double* gradient,
                                        void* user);
typedef int (*cordon_product_fn)(int64_t n, const double* x, const double* v, double* product, void* user);
/* J v for the m by n Jacobian J, or J'v if transposed is not 0 */
typedef int (*cordon_jacobian_product_fn)(int64_t n, const double* x, int64_t m, int transposed,
                                          const double* v, double* product, void* user);
/* sum of weights[i] * Hessian of r_i */
typedef int (*cordon_curvature_fn)(int64_t n, const double* x, int64_t m, const double* weights,
                                   int64_t count, double* values, void* user);
/* objective_weight * Hessian of f + sum of multipliers[i] * Hessian of c_i */
typedef int (*cordon_lagrangian_fn)(int64_t n, const double* x, double objective_weight, int64_t m,
                                    const double* multipliers, int64_t count, double* values, void* user);
/* the same matrix, times v */
typedef int (*cordon_lagrangian_product_fn)(int64_t n, const double* x, double objective_weight, int64_t m,
                                            const double* multipliers, const double* v, double* product,
                                            void* user);

/* ---- Layouts of matrices ----
 * A matrix is described by (layout, count, rows, cols), and its values come in that order. Sparse entries may
 * come in any order, and repeated ones are summed. count may be 0, with null arrays. A sparse symmetric
 * matrix gives one triangle, either one; a dense one gives both. A null callback with a sparse pattern asks
 * for coloured finite differences. */
#define CORDON_DENSE_ROWS 1    /* count, rows and cols are ignored */
#define CORDON_DENSE_COLUMNS 2 /* likewise */
#define CORDON_COORDINATE 3    /* rows and cols have count entries */
#define CORDON_CSR 4           /* rows has the start of each row, and then the end of the last */
#define CORDON_CSC 5           /* cols has the start of each column, and then the end of the last */
#define CORDON_ONE_BASED 256   /* add this for Fortran indices and starts */

/* ---- The problem ---- */

typedef struct cordon_problem cordon_problem;

int cordon_problem_create(int64_t n, cordon_problem** out);
void cordon_problem_destroy(cordon_problem* problem);

int cordon_problem_set_objective(cordon_problem* problem, cordon_scalar_fn objective, void* user);
/* Null goes back to finite differences. */
int cordon_problem_set_gradient(cordon_problem* problem, cordon_array_fn gradient, void* user);
/* Both at once, in place of the two above. If those are set too, each serves when it is enough. */
int cordon_problem_set_objective_and_gradient(cordon_problem* problem, cordon_value_gradient_fn both,
                                              void* user);
int cordon_problem_set_hessian(cordon_problem* problem, int layout, int64_t count, const int64_t* rows,
                               const int64_t* cols, cordon_array_fn hessian, void* user);
int cordon_problem_set_hessian_product(cordon_problem* problem, cordon_product_fn product, void* user);
/* Applies a symmetric positive definite estimate of the inverse Hessian, for the steps "lanczos" and
 * "steihaug"; or any estimate of the inverse Jacobian, for the method "newton_krylov". Null removes it. */
int cordon_problem_set_preconditioner(cordon_problem* problem, cordon_product_fn preconditioner, void* user);

/* Either array may be null. Infinity, or a size of 1e20 or more, means no limit, here and for constraints.
 * Equal limits fix a variable, or make a constraint an equation. */
int cordon_problem_set_bounds(cordon_problem* problem, const double* lower, const double* upper);
/* The typical size of each variable, or null to have it estimated. Methods work on x[j] / scales[j]. */
int cordon_problem_set_scales(cordon_problem* problem, const double* scales);

/* Set the residuals before their derivatives. */
int cordon_problem_set_residuals(cordon_problem* problem, int64_t m, cordon_array_fn residuals, void* user);
int cordon_problem_set_residual_jacobian(cordon_problem* problem, int layout, int64_t count,
                                         const int64_t* rows, const int64_t* cols, cordon_array_fn jacobian,
                                         void* user);
int cordon_problem_set_residual_jacobian_product(cordon_problem* problem, cordon_jacobian_product_fn product,
                                                 void* user);
int cordon_problem_set_residual_hessian(cordon_problem* problem, int layout, int64_t count,
                                        const int64_t* rows, const int64_t* cols, cordon_curvature_fn hessian,
                                        void* user);
/* The loss sees weights[i] * r_i, so a weight is 1 / standard deviation. Zero drops a residual; null means
 * ones. */
int cordon_problem_set_residual_weights(cordon_problem* problem, const double* weights);
/* "squares" (the default, half the sum of squares), "huber", "soft_l1", "cauchy", "arctan", "tukey"; and the
 * nonsmooth "l1", "l2", "linf", "max", "hinge" (scale is a factor), "quantile" (its level) and "bridge" (its
 * power). */
int cordon_problem_set_loss(cordon_problem* problem, const char* name, double scale);

int cordon_problem_set_linear_constraints(cordon_problem* problem, int64_t m, const double* lower,
                                          const double* upper, int layout, int64_t count, const int64_t* rows,
                                          const int64_t* cols, const double* values);
/* Set the constraints before their derivatives. */
int cordon_problem_set_constraints(cordon_problem* problem, int64_t m, const double* lower,
                                   const double* upper, cordon_array_fn constraints, void* user);
int cordon_problem_set_constraint_jacobian(cordon_problem* problem, int layout, int64_t count,
                                           const int64_t* rows, const int64_t* cols, cordon_array_fn jacobian,
                                           void* user);
int cordon_problem_set_constraint_jacobian_product(cordon_problem* problem,
                                                   cordon_jacobian_product_fn product, void* user);
int cordon_problem_set_lagrangian_hessian(cordon_problem* problem, int layout, int64_t count,
                                          const int64_t* rows, const int64_t* cols,
                                          cordon_lagrangian_fn hessian, void* user);
int cordon_problem_set_lagrangian_hessian_product(cordon_problem* problem,
                                                  cordon_lagrangian_product_fn product, void* user);

/* ---- Groups ----
 * A group is one formula, applied to many blocks. A block has `inputs` variables, and gives `outputs` terms
 * of the objective, residuals or constraints. The library builds the sparse matrices. Groups add to each
 * other and to the callbacks above; their rows come first, in the order in which they were added. */
#define CORDON_OBJECTIVE 1
#define CORDON_RESIDUALS 2
#define CORDON_CONSTRAINTS 3

/* Evaluates the `count` blocks from `first` on. Each array holds one block's numbers after another's.
 * `jacobians`, unless it is null, receives outputs by inputs slopes, by rows. `hessians`, unless it is null,
 * receives the sum of weights[i] * Hessian of output i, inputs by inputs and by rows, of which the lower
 * triangle is read. Only the highest derivative that is asked for need be written. With the option "threads",
 * calls for different blocks run at once. */
typedef int (*cordon_group_fn)(int64_t first, int64_t count, int64_t inputs, const double* x, int64_t outputs,
                               double* values, double* jacobians, const double* weights, double* hessians,
                               void* user);

/* `variables` has the inputs of each block. The formula gives derivatives up to `order`, from 0 to 2, and
 * local differences give the others. `rows` is null, or else names for each output an earlier group's
 * constraint, to which it is added. Add CORDON_ONE_BASED to `kind` to count variables, rows and blocks
 * from 1. */
int cordon_problem_add_group(cordon_problem* problem, const char* name, int kind, int64_t blocks,
                             int64_t inputs, const int64_t* variables, int64_t outputs, const int64_t* rows,
                             int order, cordon_group_fn formula, void* user);
/* A smooth loss of the norm of each block's residuals, in place of the problem's loss. */
int cordon_problem_set_group_loss(cordon_problem* problem, const char* group, const char* loss, double scale);
/* One for each of the group's constraints, which start as equations with 0. Either array may be null. */
int cordon_problem_set_group_limits(cordon_problem* problem, const char* group, const double* lower,
                                    const double* upper);

/* ---- Manifolds ----
 * A set of variables is a matrix of `rows` by `cols`, by columns. Derivatives stay those of the plain
 * formulas. */
#define CORDON_SPHERE 1          /* of length 1 */
#define CORDON_QUATERNION 2      /* four, of length 1, in any order */
#define CORDON_STIEFEL 3         /* with orthonormal columns */
#define CORDON_GRASSMANN 4       /* the same, for functions that depend only on their span */
#define CORDON_CUSTOM_MANIFOLD 5 /* by callbacks */

/* Puts `sets` sets on a manifold each; add CORDON_ONE_BASED to `kind` for Fortran indices. The callbacks are
 * null but for a custom manifold, and receive one set as x. `retraction` takes a point near the manifold onto
 * it, smoothly, and keeps those that are on it. `projection` is the orthogonal one of v on the tangent space
 * at x. */
int cordon_problem_add_manifold(cordon_problem* problem, int kind, int64_t sets, int64_t rows, int64_t cols,
                                const int64_t* variables, cordon_array_fn retraction,
                                cordon_product_fn projection, void* user);

/* ---- Proximal terms, levels and several costs ---- */

/* Writes the z that minimizes step * p(z) + |z - x|^2 / 2. */
typedef int (*cordon_proximal_fn)(int64_t n, const double* x, double step, double* z, void* user);

/* Each of these two adds a convex term p(x) to the cost, in place of any earlier one; nulls remove it.
 * This one is the sum of weights[j] |x_j|. With `sets`, the variables that have the same label in it count
 * together, by their Euclidean norm, and must have the same weight. */
int cordon_problem_set_regularizer(cordon_problem* problem, const double* weights, const int64_t* sets);
/* The term must have a finite value at the start, and wherever its map leads. */
int cordon_problem_set_proximal_term(cordon_problem* problem, cordon_scalar_fn value, cordon_proximal_fn map,
                                     void* user);
/* Copies the same problem on a coarser mesh, which may have a coarser one itself; null removes it. The matrix
 * is the prolongation, which interpolates: it has a row for each variable, and a column for each coarse one.
 */
int cordon_problem_set_coarse(cordon_problem* problem, const cordon_problem* coarse, int layout,
                              int64_t count, const int64_t* rows, const int64_t* cols, const double* values);
/* Makes the problem a game, in place of a loss: variable j is chosen by the player whose cost is the residual
 * players[j]. For several objectives of one chooser, set the loss "pareto". */
int cordon_problem_set_players(cordon_problem* problem, const int64_t* players);

/* ---- Nonsmooth objectives, and convex losses of your own ---- */

/* Declares, with a nonzero value, that the objective has kinks. Its gradient callback then gives any one
 * subgradient, and the result's "gradient" is the mean of subgradients that certifies the answer. */
int cordon_problem_set_nonsmooth(cordon_problem* problem, int is_nonsmooth);

/* The loss h(r) = max over k of (U r + offsets)[k], for a matrix U with one row for each plane and one column
 * for each residual. Set the residuals first. Null offsets are zeros. */
int cordon_problem_set_polyhedral_loss(cordon_problem* problem, int64_t planes, const double* offsets,
                                       int layout, int64_t count, const int64_t* rows, const int64_t* cols,
                                       const double* values);

/* Any finite convex loss, by its value and one subgradient. Both callbacks receive the residuals in place of
 * x. They should be cheap: each step calls them many times, at linearized residuals, and the calls do not
 * count as evaluations. A subgradient that contradicts convexity ends the solve with CORDON_ERROR_CALLBACK.
 */
int cordon_problem_set_convex_loss(cordon_problem* problem, cordon_scalar_fn value,
                                   cordon_array_fn subgradient, void* user);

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

/* ---- Options ----
 * They include "method" (default "auto"), "tolerance" (1e-8), "max_iterations", "max_evaluations" (points at
 * which values are asked for) and "max_seconds". Numbers are read in the C locale. */

typedef struct cordon_options cordon_options;
typedef struct cordon_result cordon_result;

int cordon_options_create(cordon_options** out);
void cordon_options_destroy(cordon_options* options);

int cordon_options_set(cordon_options* options, const char* name, const char* value);
int cordon_options_set_real(cordon_options* options, const char* name, double value);
/* Also sets a boolean, to 0 or 1. */
int cordon_options_set_integer(cordon_options* options, const char* name, int64_t value);
/* Writes the value as text, with its final zero, into a buffer of `capacity` bytes; 64 are always enough. */
int cordon_options_get(const cordon_options* options, const char* name, int64_t capacity, char* value);
int cordon_options_get_real(const cordon_options* options, const char* name, double* value);
/* INT64_MAX stands for no limit. */
int cordon_options_get_integer(const cordon_options* options, const char* name, int64_t* value);

/* Called at the start and after each iteration; returns CORDON_OK or CORDON_STOP. `so_far` lasts for the
 * call. It has the findings of a result that describe a point, and "radius", "step_length", "ratio",
 * "accepted" and "barrier". */
typedef int (*cordon_monitor_fn)(const cordon_result* so_far, void* user);
/* Receives each line of the log, without a newline. */
typedef void (*cordon_log_fn)(const char* line, void* user);
/* Null removes either. */
int cordon_options_set_monitor(cordon_options* options, cordon_monitor_fn monitor, void* user);
int cordon_options_set_log(cordon_options* options, cordon_log_fn log, void* user);

/* A solver of your own for sparse symmetric indefinite systems. The method "interior" uses it, and "auto"
 * then takes that method. It holds one matrix at a time, so solves that run at once each need their own. The
 * arrays last for the call. Any code but CORDON_OK or CORDON_STOP, or an answer that cannot be true, ends the
 * solve with CORDON_ERROR_CALLBACK. */

/* Begins a new matrix: its lower triangle by columns, counted from 0, with the whole diagonal and no repeats.
 * The values are those of the first factorization, for orderings that want them. */
typedef int (*cordon_analyse_fn)(int64_t order, int64_t count, const int64_t* rows, const int64_t* cols,
                                 const double* values, void* user);
/* Factors new values, and counts the negative and the zero eigenvalues. For a singular matrix it may return
 * CORDON_UNDEFINED instead. */
typedef int (*cordon_factorize_fn)(int64_t count, const double* values, int64_t* negative, int64_t* zero,
                                   void* user);
/* Overwrites b with the solution. The library scales and refines. */
typedef int (*cordon_backsolve_fn)(int64_t order, double* b, void* user);
/* Three nulls remove it. */
int cordon_options_set_linear_solver(cordon_options* options, cordon_analyse_fn analyse,
                                     cordon_factorize_fn factorize, cordon_backsolve_fn backsolve,
                                     void* user);

/* Listing. The texts last as long as the library is loaded, and any output may be null. */
#define CORDON_REAL 1
#define CORDON_INTEGER 2
#define CORDON_BOOLEAN 3
#define CORDON_CHOICE 4
int64_t cordon_option_count(void);
/* `range` is "lowest to highest", or the choices with ", " between them. */
int cordon_option_describe(int64_t index, const char** name, int* type, const char** initial,
                           const char** range, const char** help);
int64_t cordon_method_count(void);
int cordon_method_describe(int64_t index, const char** name, const char** takes, const char** source,
                           const char** help);

/* ---- Solving ---- */

/* x holds the start, which is moved inside the bounds, and receives the solution or else the best point seen.
 * options and result may be null. Returns CORDON_CONVERGED; a positive status when it stopped with a usable
 * x; or a negative error, with x untouched and *result null. */
int cordon_solve(const cordon_problem* problem, const cordon_options* options, double* x,
                 cordon_result** result);

/* "objective" (the whole cost), "violation", "stationarity", "seconds", ... Integers can be read this way
 * too. */
int cordon_result_get_real(const cordon_result* result, const char* name, double* value);
/* "status", "iterations", "evaluations", "gradient_evaluations", "jacobian_evaluations",
 * "hessian_evaluations", "products", ... */
int cordon_result_get_integer(const cordon_result* result, const char* name, int64_t* value);
/* "method", "parts" (what the method chose) and "reason" (a sentence on why it stopped). The text lasts as
 * long as the result. */
int cordon_result_get_text(const cordon_result* result, const char* name, const char** value);
/* "x", "gradient", "bound_multipliers", "residuals", "residual_multipliers", "constraints",
 * "constraint_multipliers", "linear_constraints", "linear_multipliers", "covariance", "standard_errors", ...
 * count must be the array's size. Signs follow the Lagrangian f + w'r + y'c + v'Ax + z'x: a multiplier is
 * positive at an upper limit. If a solve is cut short at a point without derivatives, what depends on them is
 * NaN. */
int cordon_result_get_array(const cordon_result* result, const char* name, int64_t count, double* out);
int cordon_result_get_array_size(const cordon_result* result, const char* name, int64_t* count);
/* The count by count part of a fit's "covariance" that belongs to these variables, or if is_scaled is 0 of
 * its "unscaled_covariance". They count from 0, and each costs one solve. */
int cordon_result_get_covariance(const cordon_result* result, int is_scaled, int64_t count,
                                 const int64_t* variables, double* out);
/* A result of your own, to destroy, from one that a solver handle or a monitor lends. */
int cordon_result_copy(const cordon_result* result, cordon_result** out);
void cordon_result_destroy(cordon_result* result);

/* Compares every derivative that the problem gives with finite differences at x, moved inside the bounds.
 * The report has "error" (the largest relative one), "suspects" (how many exceed `tolerance`; 1e-4 suits most
 * problems) and "report" (a line for each of the worst). Entries missing from a sparse pattern count too. */
int cordon_check_derivatives(const cordon_problem* problem, const double* x, double tolerance,
                             cordon_result** report);

/* ---- Warm starts ---- */

/* Later solves start from these multipliers, and from the active set that they show. name is
 * "bound_multipliers", "constraint_multipliers" or "linear_multipliers", and count must be that array's size,
 * so set the constraints first. Pass the earlier x to cordon_solve as well. */
int cordon_problem_set_multipliers(cordon_problem* problem, const char* name, int64_t count,
                                   const double* values);
/* Takes all three from a result for a problem of the same sizes. A null or an infeasible result gives a cold
 * start. */
int cordon_problem_set_warm_start(cordon_problem* problem, const cordon_result* earlier);

/* ---- Solving again and again ----
 * A handle keeps its memory, and what it has worked out from sparse patterns, from one solve to the next.
 * Each solve gives the same bits as cordon_solve, unless the option "warm_start" is set. */

typedef struct cordon_solver cordon_solver;

/* Copies the problem and the options, which may be null. A handle serves one thread at a time. */
int cordon_solver_create(const cordon_problem* problem, const cordon_options* options, cordon_solver** out);
/* It may be waiting for a reply, but not running a callback. */
void cordon_solver_destroy(cordon_solver* solver);
/* Copies them again, after a change of bounds, limits, weights or anything but n. Null keeps either. */
int cordon_solver_update(cordon_solver* solver, const cordon_problem* problem, const cordon_options* options);
/* As cordon_solve. result may be null; the handle owns it, until its next solve. */
int cordon_solver_solve(cordon_solver* solver, double* x, const cordon_result** result);

/* ---- Stepping, without callbacks ----
 * Where a problem has requests, a call of the handle that needs such a function returns CORDON_PENDING, and
 * its result describes the request: the integers "request" and "count", and the array "x". Reply with the
 * count values that the function's callback would write. The last reply returns the status and the result of
 * the call. The x of cordon_solver_solve is then only read. */
#define CORDON_REQUEST_OBJECTIVE 1
#define CORDON_REQUEST_GRADIENT 2
#define CORDON_REQUEST_OBJECTIVE_AND_GRADIENT 4 /* the value, and then the gradient */
#define CORDON_REQUEST_HESSIAN 8
#define CORDON_REQUEST_HESSIAN_PRODUCT 16 /* with the array "v" */
#define CORDON_REQUEST_PRECONDITIONER 32  /* with "v" */
#define CORDON_REQUEST_RESIDUALS 64
#define CORDON_REQUEST_RESIDUAL_JACOBIAN 128
#define CORDON_REQUEST_RESIDUAL_JACOBIAN_PRODUCT 256 /* with "v" and the integer "transposed" */
#define CORDON_REQUEST_RESIDUAL_HESSIAN 512          /* with the array "weights" */
#define CORDON_REQUEST_CONSTRAINTS 1024
#define CORDON_REQUEST_CONSTRAINT_JACOBIAN 2048
#define CORDON_REQUEST_CONSTRAINT_JACOBIAN_PRODUCT 4096 /* with "v" and "transposed" */
#define CORDON_REQUEST_LAGRANGIAN_HESSIAN 8192          /* with "objective_weight" and "weights" */
#define CORDON_REQUEST_LAGRANGIAN_HESSIAN_PRODUCT 16384 /* with those and "v" */
/* "x" holds "points" points. Reply for each in turn with "objective_count" (0 or 1), "residual_count" and
 * "constraint_count" values; NaN marks a point that has none. */
#define CORDON_REQUEST_BATCH 32768

/* `requests` is a sum of those. They take the place of their callbacks, and any others are still called.
 * After this call, set the residuals, the constraints and the layouts of matrices as usual, with null
 * callbacks. */
int cordon_problem_set_requests(cordon_problem* problem, int requests);
/* code is one that a callback returns; only CORDON_OK needs values. A reply that does not fit is an error,
 * and leaves the request pending. A request lasts until its reply. */
int cordon_solver_reply(cordon_solver* solver, int code, int64_t count, const double* values,
                        const cordon_result** result);

/* ---- After a solve ----
 * These need a converged solve on the handle, and no change of the problem or its data since. The handle owns
 * the result, until the next of these calls. Variables count from 0.
 *
 * The first three share one factorization, with the Hessian of the Lagrangian, given or differenced. They
 * return CORDON_ERROR_INDEFINITE if the reduced Hessian is singular, and CORDON_DEGENERATE, with their
 * answer, if limits are "weakly_active" or active ones are "dependent". The arrays "bound_activity",
 * "constraint_activity" and "linear_activity" hold 0 for an inactive limit, 1 for a weakly active one, which
 * counts as inactive, and 2 for any other. */

/* Names numbers that the callbacks read. They are not copied: sensitivities move them a little, call the
 * callbacks, and put them back. Nothing else touches them. */
int cordon_problem_set_parameters(cordon_problem* problem, int64_t count, double* parameters);
/* The rates of change of "x", "bound_multipliers", "constraint_multipliers", "linear_multipliers" and
 * "objective", as one input moves in a direction. The input is "bounds", "constraint_limits" or
 * "linear_limits", where both limits of an entry move; "parameters"; or "gradient", the g of a term g'x that
 * is added to the cost. */
int cordon_solver_forward(cordon_solver* solver, const char* input, int64_t count, const double* direction,
                          const cordon_result** result);
/* The slopes of a weighted sum of one of those outputs, as an array for each of those inputs. */
int cordon_solver_adjoint(cordon_solver* solver, const char* output, int64_t count, const double* weights,
                          const cordon_result** result);
/* "covariance", the inverse of the reduced Hessian, and "standard_errors", for these variables, or for all if
 * count is 0. They are those of a cost that is minus a log-likelihood, or half a chi-square. */
int cordon_solver_covariance(cordon_solver* solver, int64_t count, const int64_t* variables,
                             const cordon_result** result);
/* The interval from "lower" to "upper" in which the least cost over the other variables stays within `rise`
 * of the solution's; 0.5 gives one standard deviation. "lower_x" and "upper_x" are the points there. The
 * texts "lower_end" and "upper_end" say what ends it: "crossing", "bound", "constraint", "undefined" or
 * "none"; or, with the status CORDON_STALLED, "unsolved" or "lower_cost". */
int cordon_solver_profile(cordon_solver* solver, int64_t variable, double rise, const cordon_result** result);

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
int cordon_qp_set_linear_constraints(cordon_qp* qp, int64_t m, const double* lower, const double* upper,
                                     int layout, int64_t count, const int64_t* rows, const int64_t* cols,
                                     const double* values);
/* New limits for the same rows. */
int cordon_qp_set_linear_limits(cordon_qp* qp, const double* lower, const double* upper);
/* Makes row i elastic: it may be violated, at a cost of penalties[i] for each unit. Infinity, or a size of
 * 1e20 or more, keeps a row strict; a null array keeps them all so. */
int cordon_qp_set_penalties(cordon_qp* qp, const double* penalties);
/* x holds a start, which need not be feasible, and receives the answer. "active_set" also starts from the
 * active set of this handle's last solve. value, which may be null, includes the penalties. Returns
 * CORDON_CONVERGED if the answer passes the certificate, CORDON_STALLED if rounding kept it from that,
 * CORDON_INFEASIBLE, CORDON_UNBOUNDED, CORDON_ITERATION_LIMIT, or an error: CORDON_ERROR_INDEFINITE if H
 * lacks the curvature that the method needs. */
int cordon_qp_solve(cordon_qp* qp, double* x, double* value);
/* Of the last solve: g + H x + A' constraints + bounds = 0 at a minimizer. After CORDON_INFEASIBLE they are
 * nonzero on constraints that contradict each other. Any output may be null. */
int cordon_qp_get_multipliers(const cordon_qp* qp, double* bounds, double* constraints);
int cordon_qp_get_iterations(const cordon_qp* qp, int64_t* iterations);

/* ---- The subproblem: minimize g's + s'Bs / 2 ---- */

typedef struct cordon_subproblem cordon_subproblem;
typedef int (*cordon_operator_fn)(int64_t n, const double* v, double* product, void* user);

/* step: "auto", "exact", "cauchy", "dogleg", "double_dogleg", "two_dimensional", "steihaug", "lanczos",
 * "bunch_parlett" or "rook", which measures lengths in the norm of |B|. */
int cordon_subproblem_create(const char* step, int64_t n, cordon_subproblem** out);
void cordon_subproblem_destroy(cordon_subproblem* subproblem);
/* B is a matrix, or an operator, which the steps that need a matrix multiply out. */
int cordon_subproblem_set_hessian(cordon_subproblem* subproblem, int layout, int64_t count,
                                  const int64_t* rows, const int64_t* cols, const double* values);
int cordon_subproblem_set_hessian_product(cordon_subproblem* subproblem, cordon_operator_fn product,
                                          void* user);
/* Applies the inverse of a positive definite M, for "lanczos" and "steihaug"; lengths are then sqrt(s'Ms). */
int cordon_subproblem_set_preconditioner(cordon_subproblem* subproblem, cordon_operator_fn product,
                                         void* user);
int cordon_subproblem_set_gradient(cordon_subproblem* subproblem, const double* gradient);
/* Subject to |s| <= radius. Solving again, for another radius, reuses the factors or the Krylov space.
 * multiplier is that of the constraint, or 0 for a step that has none; value is the model's at the step.
 * Either may be null. */
int cordon_subproblem_solve(cordon_subproblem* subproblem, double radius, double* step, double* multiplier,
                            double* value);
/* With weight * |s|^power / power added, for a power above 2. Not for the doglegs and "steihaug". */
int cordon_subproblem_solve_regularized(cordon_subproblem* subproblem, double weight, double power,
                                        double* step, double* multiplier, double* value);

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

/* ---- Factorizations of a symmetric matrix ---- */

typedef struct cordon_factor cordon_factor;

/* kind: "cholesky" (dense or sparse, as size and density suggest), "modified_cholesky"
 * (Gill and Murray), "bunch_parlett" (complete pivoting) or "rook". A sparse pattern is analysed here, once.
 */
int cordon_factor_create(const char* kind, int64_t n, int layout, int64_t count, const int64_t* rows,
                         const int64_t* cols, cordon_factor** out);
void cordon_factor_destroy(cordon_factor* factor);
/* Factors A + shift I; it may be called again. "cholesky" gives CORDON_ERROR_INDEFINITE unless that is
 * positive definite. */
int cordon_factor_compute(cordon_factor* factor, const double* values, double shift);
/* Overwrites b with the solution: for "modified_cholesky" that of the modified matrix, and for a singular
 * matrix one solution, if there is any. */
int cordon_factor_solve(cordon_factor* factor, double* b);
/* The numbers of positive, negative and zero eigenvalues; the rank is the sum of the first two. For
 * "modified_cholesky" they are those of the modified matrix. Any output may be null. */
int cordon_factor_get_inertia(const cordon_factor* factor, int64_t* positive, int64_t* negative,
                              int64_t* zero);
/* Sets *found, and if that is not 0 writes a direction d with d'Ad < 0. */
int cordon_factor_get_negative_curvature(cordon_factor* factor, double* direction, int* found);
/* The factors of P'(A + E)P = L D L', for every kind but "cholesky": row k of them is row order[k] of A,
 * counted from 0. lower is n by n, by columns; D has a diagonal and a subdiagonal, and E is diag(added), each
 * of n entries. Any output may be null. */
int cordon_factor_get_parts(const cordon_factor* factor, int64_t* order, double* lower, double* diagonal,
                            double* subdiagonal, double* added);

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
