#include <cordon/cordon.h>
#include <stdio.h>

static int rosenbrock(int64_t n, const double* x, double* f, double* g, void* user) {
  const double valley = x[1] - x[0] * x[0];
  *f = 100 * valley * valley + (1 - x[0]) * (1 - x[0]);
  g[0] = -400 * x[0] * valley - 2 * (1 - x[0]);
  g[1] = 200 * valley;
  (void)n, (void)user;
  return CORDON_OK;
}

int main(void) {
  double x[] = {-1.2, 1};
  cordon_problem* problem;
  cordon_problem_create(2, &problem);
  cordon_problem_set_objective_and_gradient(problem, rosenbrock, NULL);
  const int status = cordon_solve(problem, NULL, x, NULL);
  printf("%s at (%g, %g)\n", cordon_status_name(status), x[0], x[1]);
  cordon_problem_destroy(problem);
  return status;
}
