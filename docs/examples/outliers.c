/* Fits a decay to data with outliers under four losses. Only the name of the loss changes. */
#include <cordon/cordon.h>
#include <math.h>
#include <stdio.h>

enum { kPoints = 60, kLosses = 4 };
static const double kAmplitude = 5, kRate = 0.7;

static double time_of(int64_t i) { return (double)i / 10; }

/* A little noise everywhere, and every tenth reading far too high. */
static double reading(int64_t i) {
  return kAmplitude * exp(-kRate * time_of(i)) + 0.02 * sin(12.3 * (double)i) + (i % 10 == 7 ? 3 : 0);
}

static int residuals(int64_t n, const double* x, int64_t m, double* r, void* user) {
  for (int64_t i = 0; i < m; ++i) r[i] = x[0] * exp(-x[1] * time_of(i)) - reading(i);
  (void)n, (void)user;
  return CORDON_OK;
}

static int jacobian(int64_t n, const double* x, int64_t count, double* rows, void* user) {
  for (int64_t i = 0; i < count / n; ++i) {
    rows[2 * i] = exp(-x[1] * time_of(i));
    rows[2 * i + 1] = -time_of(i) * x[0] * rows[2 * i];
  }
  (void)user;
  return CORDON_OK;
}

int main(void) {
  const char* losses[kLosses] = {"squares", "huber", "l1", "linf"};
  const double scales[kLosses] = {1, 0.05, 1, 1};
  double errors[kLosses];
  int failures = 0;

  cordon_problem* problem;
  cordon_problem_create(2, &problem);
  cordon_problem_set_residuals(problem, kPoints, residuals, NULL);
  cordon_problem_set_residual_jacobian(problem, CORDON_DENSE_ROWS, 0, NULL, NULL, jacobian, NULL);
  printf("%-8s amplitude %.3f, rate %.3f\n", "truth", kAmplitude, kRate);
  for (int k = 0; k < kLosses; ++k) {
    double x[] = {1, 0.1};
    cordon_problem_set_loss(problem, losses[k], scales[k]);
    const int status = cordon_solve(problem, NULL, x, NULL);
    printf("%-8s amplitude %.3f, rate %.3f, %s\n", losses[k], x[0], x[1], cordon_status_name(status));
    errors[k] = fabs(x[1] - kRate);
    failures += status != CORDON_CONVERGED;
  }
  cordon_problem_destroy(problem);

  /* Huber and l1 pass over the outliers, squares is pulled by them, and minimax heeds nothing else. */
  return failures > 0 || !(errors[1] < 0.01 && errors[2] < 0.01 && errors[0] > 0.1 && errors[3] > errors[0]);
}
