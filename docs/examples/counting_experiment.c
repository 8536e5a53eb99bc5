/* A weak signal over a background that a control region measures, from two Poisson counts. With so few events
 * the likelihood is lopsided, and its profile gives errors that the curvature alone does not. */
#include <cordon/cordon.h>
#include <math.h>
#include <stdio.h>

static const double kInSignalRegion = 7, kInControlRegion = 6, kControlExposure = 2;

/* x holds the signal and the background. */
static int minus_log_likelihood(int64_t n, const double* x, double* value, void* user) {
  const double here = x[0] + x[1], there = kControlExposure * x[1];
  *value = here - kInSignalRegion * log(here) + there - kInControlRegion * log(there);
  (void)n, (void)user;
  return CORDON_OK;
}

static int print_interval(cordon_solver* solver, double signal, int sigmas) {
  const cordon_result* result = NULL;
  const char *lower_end = "", *upper_end = "";
  double lower = 0, upper = 0;
  const int status = cordon_solver_profile(solver, 0, sigmas * sigmas / 2.0, &result);
  cordon_result_get_real(result, "lower", &lower);
  cordon_result_get_real(result, "upper", &upper);
  cordon_result_get_text(result, "lower_end", &lower_end);
  cordon_result_get_text(result, "upper_end", &upper_end);
  printf("%d sigma: %+.2f (%s) %+.2f (%s)\n", sigmas, lower - signal, lower_end, upper - signal, upper_end);
  return status;
}

int main(void) {
  const double lower[2] = {0, 0};
  double x[2] = {1, 1}, errors[2] = {0};
  cordon_problem* problem = NULL;
  cordon_solver* solver = NULL;
  const cordon_result* result = NULL;
  cordon_problem_create(2, &problem);
  cordon_problem_set_objective(problem, minus_log_likelihood, NULL);
  cordon_problem_set_bounds(problem, lower, NULL);
  cordon_solver_create(problem, NULL, &solver);

  int status = cordon_solver_solve(solver, x, NULL);
  if (status == CORDON_CONVERGED) status = cordon_solver_covariance(solver, 0, NULL, &result);
  if (status == CORDON_CONVERGED) status = cordon_result_get_array(result, "standard_errors", 2, errors);
  printf("signal %.2f +- %.2f from the curvature\n", x[0], errors[0]);
  for (int sigmas = 1; sigmas <= 2 && status == CORDON_CONVERGED; ++sigmas)
    status = print_interval(solver, x[0], sigmas);
  if (status < 0) puts(cordon_last_error());
  cordon_solver_destroy(solver);
  cordon_problem_destroy(problem);
  return status;
}
