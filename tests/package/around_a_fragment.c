/* Runs a few lines of the manual, saved as block.c, with a problem at hand. No call of theirs may fail. */
#include <cordon/cordon.h>
#include <stdio.h>

static int bowl(int64_t n, const double* x, double* value, void* user) {
  *value = (x[0] - 1) * (x[0] - 1) + (x[1] - 2) * (x[1] - 2);
  return CORDON_OK;
}

int main(void) {
  double x[] = {0, 0};
  cordon_problem* problem = NULL;
  cordon_options* options = NULL;
  cordon_result* result = NULL;
  cordon_problem_create(2, &problem);
  cordon_problem_set_objective(problem, bowl, NULL);
  cordon_options_create(&options);
  {
#include "block.c"
  }
  const int status = cordon_solve(problem, options, x, NULL);
  cordon_result_destroy(result);
  cordon_options_destroy(options);
  cordon_problem_destroy(problem);
  fputs(cordon_last_error(), stderr);
  return status != CORDON_CONVERGED || *cordon_last_error() != '\0';
}
