/* A decay time for each pixel of an image. Two threads share the pixels, with a solver handle each, so that
 * after its first pixel a thread allocates nothing. */
#include <cordon/cordon.h>
#include <math.h>
#include <pthread.h>
#include <stdio.h>

enum { kPixels = 64 * 64, kFrames = 20, kThreads = 2 };
static double frames[kPixels][kFrames], decay_times[kPixels];

typedef struct {
  int first_pixel, failures;
  const double* samples; /* of the pixel under way */
} Worker;

static int residuals(int64_t n, const double* p, int64_t m, double* r, void* user) {
  const Worker* worker = user;
  for (int t = 0; t < m; ++t) r[t] = p[0] * exp(-t / p[1]) + p[2] - worker->samples[t];
  (void)n;
  return CORDON_OK;
}

static int jacobian(int64_t n, const double* p, int64_t count, double* row, void* user) {
  for (int t = 0; t < count / n; ++t, row += n) {
    row[0] = exp(-t / p[1]);
    row[1] = p[0] * row[0] * t / (p[1] * p[1]);
    row[2] = 1;
  }
  (void)user;
  return CORDON_OK;
}

static void* fit_pixels(void* user) {
  Worker* worker = user;
  cordon_problem* problem = NULL;
  cordon_solver* solver = NULL;
  cordon_problem_create(3, &problem);
  cordon_problem_set_residuals(problem, kFrames, residuals, worker);
  cordon_problem_set_residual_jacobian(problem, CORDON_DENSE_ROWS, 0, NULL, NULL, jacobian, NULL);
  cordon_solver_create(problem, NULL, &solver);
  cordon_problem_destroy(problem);
  for (int pixel = worker->first_pixel; pixel < kPixels; pixel += kThreads) {
    double p[3] = {frames[pixel][0], 3, 0};
    worker->samples = frames[pixel];
    if (cordon_solver_solve(solver, p, NULL) != CORDON_CONVERGED) ++worker->failures;
    decay_times[pixel] = p[1];
  }
  cordon_solver_destroy(solver);
  return NULL;
}

static double true_time(int pixel) { return 2 + 3.0 * pixel / kPixels; }

int main(void) {
  for (int pixel = 0; pixel < kPixels; ++pixel) {
    for (int t = 0; t < kFrames; ++t)
      frames[pixel][t] = 100 * exp(-t / true_time(pixel)) + 10 + sin(pixel + 7.0 * t * t);
  }
  pthread_t threads[kThreads];
  Worker workers[kThreads];
  for (int k = 0; k < kThreads; ++k) {
    workers[k] = (Worker){k, 0, NULL};
    if (pthread_create(&threads[k], NULL, fit_pixels, &workers[k]) != 0) return 1;
  }
  int failures = 0;
  for (int k = 0; k < kThreads; ++k) {
    pthread_join(threads[k], NULL);
    failures += workers[k].failures;
  }
  double worst = 0;
  for (int pixel = 0; pixel < kPixels; ++pixel)
    worst = fmax(worst, fabs(decay_times[pixel] / true_time(pixel) - 1));
  printf("%d of %d fits failed; the decay times are off by at most %.1f%%\n", failures, kPixels, 100 * worst);
  return failures == 0 && worst < 0.05 ? 0 : 1;
}
