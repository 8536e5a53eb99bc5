/* Fits a decay over a background to counts, and prints the parameters with their standard errors. */
#include <cordon/cordon.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

enum { POINTS = 12, PARAMETERS = 3 };
/* Made up, at times 0, 1, 2, ...: about 900 exp(-t / 2.5) + 40. */
static const double COUNTS[POINTS] = {951, 630, 458, 302, 231, 155, 126, 91, 80, 61, 58, 50};

static int residuals(int64_t n, const double* p, int64_t m, double* r, void* user) {
  (void)n, (void)user;
  for (int t = 0; t < m; ++t) r[t] = p[0] * exp(-t / p[1]) + p[2] - COUNTS[t];
  return CORDON_OK;
}

static int jacobian(int64_t n, const double* p, int64_t count, double* rows, void* user) {
  (void)count, (void)user;
  for (int t = 0; t < POINTS; ++t, rows += n) {
    rows[0] = exp(-t / p[1]);
    rows[1] = p[0] * rows[0] * t / (p[1] * p[1]);
    rows[2] = 1;
  }
  return CORDON_OK;
}

int main(void) {
  const char* names[PARAMETERS] = {"amplitude", "lifetime", "background"};
  const double lower[PARAMETERS] = {0, 1e-3, 0};
  double p[PARAMETERS] = {500, 1, 0}, errors[PARAMETERS], weights[POINTS];
  for (int t = 0; t < POINTS; ++t) weights[t] = 1 / sqrt(COUNTS[t]);

  cordon_problem* problem;
  cordon_result* result;
  int64_t freedom;
  cordon_problem_create(PARAMETERS, &problem);
  cordon_problem_set_residuals(problem, POINTS, residuals, NULL);
  cordon_problem_set_residual_jacobian(problem, CORDON_DENSE_ROWS, 0, NULL, NULL, jacobian, NULL);
  cordon_problem_set_residual_weights(problem, weights);
  cordon_problem_set_bounds(problem, lower, NULL);
  const int status = cordon_solve(problem, NULL, p, &result);
  if (status != CORDON_CONVERGED ||
      cordon_result_get_array(result, "standard_errors", PARAMETERS, errors) != 0 ||
      cordon_result_get_integer(result, "degrees_of_freedom", &freedom) != 0) {
    fprintf(stderr, "%s %s\n", cordon_status_name(status), cordon_last_error());
    exit(EXIT_FAILURE);
  }
  for (int j = 0; j < PARAMETERS; ++j) printf("%-10s %8.3f +- %.3f\n", names[j], p[j], errors[j]);
  printf("with %d degrees of freedom\n", (int)freedom);
  cordon_result_destroy(result);
  cordon_problem_destroy(problem);
  return fabs(p[1] - 2.5) < 3 * errors[1] ? EXIT_SUCCESS : EXIT_FAILURE;
}
