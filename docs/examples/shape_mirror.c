/* Tunes the 1,000 segments of a mirror to focus light through a scattering layer. Only the brightness of the
 * focus can be measured, and there is time for 3,000 measurements: three gradients' worth. */
#include <cordon/cordon.h>
#include <math.h>
#include <stdio.h>

enum { SEGMENTS = 1000 };

/* Minus the brightness, as a share of the most. The layer shifts each segment's light by a phase of its own.
 */
static int darkness(int64_t n, const double* phases, double* value, void* user) {
  double in_phase = 0, across = 0;
  (void)user;
  for (int j = 0; j < n; ++j) {
    const double phase = phases[j] + 2 * sin((double)j * j);
    in_phase += cos(phase) / SEGMENTS;
    across += sin(phase) / SEGMENTS;
  }
  *value = -in_phase * in_phase - across * across;
  return CORDON_OK;
}

int main(void) {
  static double phases[SEGMENTS];
  double before = 0, after = 0;
  cordon_problem* problem = NULL;
  cordon_options* options = NULL;
  cordon_problem_create(SEGMENTS, &problem);
  cordon_problem_set_objective(problem, darkness, NULL);
  cordon_options_create(&options);
  cordon_options_set(options, "method", "random_subspace");
  cordon_options_set_integer(options, "max_evaluations", 3000);

  darkness(SEGMENTS, phases, &before, NULL);
  const int status = cordon_solve(problem, options, phases, NULL);
  darkness(SEGMENTS, phases, &after, NULL);
  printf("The focus went from %.0f%% to %.0f%% of the most\n", -100 * before, -100 * after);
  cordon_options_destroy(options);
  cordon_problem_destroy(problem);
  return status >= 0 && after < 2 * before ? 0 : 1;
}
