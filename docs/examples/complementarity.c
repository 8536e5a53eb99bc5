/* A string lies over an obstacle. Its clearance x and the contact force F(x) are nonnegative, and at each
 * node one of them vanishes. That is the nonsmooth equation min(x, F(x)) = 0. */
#include <cordon/cordon.h>
#include <math.h>
#include <stdio.h>

enum { kNodes = 29 };
static const double kSpacing = 1.0 / (kNodes + 1), kLoad = 2;

static double obstacle(int64_t i) { return 0.3 - 4 * pow((double)(i + 1) * kSpacing - 0.5, 2); }

static double height(const double* x, int64_t i) { return i < 0 || i >= kNodes ? 0 : obstacle(i) + x[i]; }

static double force(const double* x, int64_t i) {
  return (2 * height(x, i) - height(x, i - 1) - height(x, i + 1)) / kSpacing + kLoad * kSpacing;
}

static int equations(int64_t n, const double* x, int64_t m, double* r, void* user) {
  for (int64_t i = 0; i < m; ++i) r[i] = fmin(x[i], force(x, i));
  (void)n, (void)user;
  return CORDON_OK;
}

/* The derivative of whichever side is the smaller. At a tie either will do. */
static int generalized_jacobian(int64_t n, const double* x, int64_t count, double* rows, void* user) {
  for (int64_t i = 0; i < n; ++i) {
    double* diagonal = rows + i * n + i;
    const int touches = x[i] <= force(x, i);
    *diagonal = touches ? 1 : 2 / kSpacing;
    if (!touches && i > 0) diagonal[-1] = -1 / kSpacing;
    if (!touches && i + 1 < n) diagonal[1] = -1 / kSpacing;
  }
  (void)count, (void)user;
  return CORDON_OK;
}

static int solve_with(const cordon_problem* problem, const char* method) {
  double x[kNodes];
  for (int i = 0; i < kNodes; ++i) x[i] = 1;
  cordon_options* options;
  cordon_options_create(&options);
  cordon_options_set(options, "method", method);
  cordon_options_set(options, "root", "true");
  const int status = cordon_solve(problem, options, x, NULL);
  cordon_options_destroy(options);

  int contacts = 0;
  double error = 0;
  for (int i = 0; i < kNodes; ++i) {
    contacts += x[i] < force(x, i);
    error = fmax(error, fabs(fmin(x[i], force(x, i))));
  }
  printf("%-17s %s: %d nodes touch, error %.1e\n", method, cordon_status_name(status), contacts, error);
  return status != CORDON_CONVERGED || contacts == 0 || error > 1e-8;
}

int main(void) {
  cordon_problem* problem;
  cordon_problem_create(kNodes, &problem);
  cordon_problem_set_residuals(problem, kNodes, equations, NULL);
  cordon_problem_set_residual_jacobian(problem, CORDON_DENSE_ROWS, 0, NULL, NULL, generalized_jacobian, NULL);
  cordon_problem_set_loss(problem, "l1", 1);
  const int failures = solve_with(problem, "nonsmooth_newton") + solve_with(problem, "smoothing_newton");
  cordon_problem_destroy(problem);
  return failures;
}
