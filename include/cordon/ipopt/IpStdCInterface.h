/* The C interface of Ipopt 3.14, in double precision with 32-bit indices, as libcordon-ipopt exports it.
 * A program that was compiled with Ipopt's own header links just as well. See docs/moving/ipopt.md.
 *
 *   minimize f(x)  subject to  x_L <= x <= x_U  and  g_L <= g(x) <= g_U
 *
 * A call that fails names the cause on standard error. */
#ifndef CORDON_IPOPT_C_INTERFACE_H
#define CORDON_IPOPT_C_INTERFACE_H

#include <stdbool.h>

#include "IpReturnCodes.h"

#if defined(__GNUC__)
#pragma GCC visibility push(default)
#endif
#ifdef __cplusplus
extern "C" {
#endif

#define IPOPT_VERSION_MAJOR 3
#define IPOPT_VERSION_MINOR 14
#define IPOPT_VERSION_RELEASE 0
#define IPOPT_VERSION "3.14.0"
#ifndef TRUE
#define TRUE 1
#endif
#ifndef FALSE
#define FALSE 0
#endif

typedef double ipnumber, Number;
typedef int ipindex, Index, Int;
typedef bool Bool;
typedef void* UserDataPtr;
typedef struct IpoptProblemInfo* IpoptProblem;

/* A callback returns false where it has no value. new_x is false if the last call of any of them had this x.
 * The two for matrices are first called with null for x and values, to write the pattern. */
typedef bool (*Eval_F_CB)(ipindex n, ipnumber* x, bool new_x, ipnumber* f, UserDataPtr user);
typedef bool (*Eval_Grad_F_CB)(ipindex n, ipnumber* x, bool new_x, ipnumber* gradient, UserDataPtr user);
typedef bool (*Eval_G_CB)(ipindex n, ipnumber* x, bool new_x, ipindex m, ipnumber* g, UserDataPtr user);
typedef bool (*Eval_Jac_G_CB)(ipindex n, ipnumber* x, bool new_x, ipindex m, ipindex count, ipindex* rows,
                              ipindex* cols, ipnumber* values, UserDataPtr user);
/* One triangle of the Hessian of objective_weight * f + lambda'g. */
typedef bool (*Eval_H_CB)(ipindex n, ipnumber* x, bool new_x, ipnumber objective_weight, ipindex m,
                          ipnumber* lambda, bool new_lambda, ipindex count, ipindex* rows, ipindex* cols,
                          ipnumber* values, UserDataPtr user);
/* Called at the start and after each iteration; false stops the solve. */
typedef bool (*Intermediate_CB)(ipindex mode, ipindex iteration, ipnumber f, ipnumber inf_pr, ipnumber inf_du,
                                ipnumber mu, ipnumber d_norm, ipnumber regularization, ipnumber alpha_du,
                                ipnumber alpha_pr, ipindex trials, UserDataPtr user);

/* Copies the limits. Indices start at index_style, which is 0 or 1. eval_h may be null. Null on failure. */
IpoptProblem CreateIpoptProblem(ipindex n, ipnumber* x_L, ipnumber* x_U, ipindex m, ipnumber* g_L,
                                ipnumber* g_U, ipindex jacobian_count, ipindex hessian_count,
                                ipindex index_style, Eval_F_CB eval_f, Eval_G_CB eval_g,
                                Eval_Grad_F_CB eval_grad_f, Eval_Jac_G_CB eval_jac_g, Eval_H_CB eval_h);
void FreeIpoptProblem(IpoptProblem problem);

/* These take Ipopt's names, and Cordon's too. */
bool AddIpoptStrOption(IpoptProblem problem, char* name, char* value);
bool AddIpoptNumOption(IpoptProblem problem, char* name, ipnumber value);
bool AddIpoptIntOption(IpoptProblem problem, char* name, ipindex value);
bool OpenIpoptOutputFile(IpoptProblem problem, char* path, int print_level);
/* The solver sees f, x and g times these factors. A null array means ones. */
bool SetIpoptProblemScaling(IpoptProblem problem, ipnumber f_factor, ipnumber* x_factors,
                            ipnumber* g_factors);
bool SetIntermediateCallback(IpoptProblem problem, Intermediate_CB callback);

/* x holds the start and receives the answer; the other arrays may be null. The multipliers are those of
 * f + mult_g'g - mult_x_L'x + mult_x_U'x, and under warm_start_init_point they are read too. After a code of
 * -10 or less nothing has been written. */
enum ApplicationReturnStatus IpoptSolve(IpoptProblem problem, ipnumber* x, ipnumber* g, ipnumber* f,
                                        ipnumber* mult_g, ipnumber* mult_x_L, ipnumber* mult_x_U,
                                        UserDataPtr user);

/* These two serve only inside the intermediate callback. Any array may be null. `scaled` applies the user's
 * scaling factors, and `gradient` is that of the Lagrangian. */
bool GetIpoptCurrentIterate(IpoptProblem problem, bool scaled, ipindex n, ipnumber* x, ipnumber* z_L,
                            ipnumber* z_U, ipindex m, ipnumber* g, ipnumber* lambda);
bool GetIpoptCurrentViolations(IpoptProblem problem, bool scaled, ipindex n, ipnumber* x_L_violation,
                               ipnumber* x_U_violation, ipnumber* x_L_complementarity,
                               ipnumber* x_U_complementarity, ipnumber* gradient, ipindex m,
                               ipnumber* g_violation, ipnumber* g_complementarity);

/* The version of the interface. Any output may be null. */
void GetIpoptVersion(int* major, int* minor, int* release);

#ifdef __cplusplus
}
#endif
#if defined(__GNUC__)
#pragma GCC visibility pop
#endif
#endif
