/* The simulation that both examples fit: a chain of masses whose springs are unknown. */
#ifndef OSCILLATORS_H
#define OSCILLATORS_H

#include <cordon/cordon.h>
#include <math.h>
#include <stdio.h>

enum { SPRINGS = 4, READINGS = 24, STEPS_PER_READING = 200 };

static const double true_springs[SPRINGS] = {2.0, 1.5, 1.2, 0.8};

/* Plucks the last mass, and reads the position of each in turn. */
static inline void simulate(const double* springs, double* readings) {
  const double time_step = 1e-3;
  double position[SPRINGS] = {[SPRINGS - 1] = 1};
  double velocity[SPRINGS] = {0};
  for (int reading = 0; reading < READINGS; ++reading) {
    for (int step = 0; step < STEPS_PER_READING; ++step) {
      for (int i = 0; i < SPRINGS; ++i) {
        const double tension = springs[i] * (position[i] - (i > 0 ? position[i - 1] : 0));
        velocity[i] -= time_step * tension;
        if (i > 0) velocity[i - 1] += time_step * tension;
      }
      for (int i = 0; i < SPRINGS; ++i) position[i] += time_step * velocity[i];
    }
    readings[reading] = position[reading % SPRINGS];
  }
}

/* The residuals at one point. `measured` holds the readings to match. */
static inline int misfit(int64_t n, const double* springs, int64_t count, double* residuals, void* measured) {
  (void)n;
  simulate(springs, residuals);
  for (int64_t i = 0; i < count; ++i) residuals[i] -= ((const double*)measured)[i];
  return CORDON_OK;
}

/* Fits with the batch callback and without it. Returns 0 if both find the springs, and agree to the bit. */
static inline int fit_springs(cordon_batch_fn batch, double* measured) {
  const double lower[SPRINGS] = {0.1, 0.1, 0.1, 0.1};
  double together[SPRINGS] = {1, 1, 1, 1};
  double one_by_one[SPRINGS] = {1, 1, 1, 1};
  cordon_problem* problem;
  if (cordon_problem_create(SPRINGS, &problem) != 0) return 1;
  cordon_problem_set_residuals(problem, READINGS, misfit, measured);
  cordon_problem_set_bounds(problem, lower, NULL);
  cordon_solve(problem, NULL, one_by_one, NULL);
  cordon_problem_set_batch(problem, batch, measured);
  const int status = cordon_solve(problem, NULL, together, NULL);
  cordon_problem_destroy(problem);

  int wrong = status != CORDON_CONVERGED;
  printf("%s at", cordon_status_name(status));
  for (int i = 0; i < SPRINGS; ++i) {
    printf(" %g", together[i]);
    wrong |= together[i] != one_by_one[i] || fabs(together[i] - true_springs[i]) > 1e-5;
  }
  printf("\n");
  return wrong;
}

#endif
