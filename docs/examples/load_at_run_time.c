/* Uses Cordon as another language would: through dlopen, without its header.
 * usage: load_at_run_time [path of libcordon.so.1] */
#include <dlfcn.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

typedef int (*scalar_fn)(int64_t n, const double* x, double* value, void* user);

static int (*problem_create)(int64_t, void**);
static int (*set_objective)(void*, scalar_fn, void*);
static int (*solve)(const void*, const void*, double*, void**);
static void (*problem_destroy)(void*);
static const char* (*status_name)(int);

static void bind_symbol(void* library, const char* name, void* function) {
  void* address = library ? dlsym(library, name) : NULL;
  if (!address) {
    fprintf(stderr, "%s\n", dlerror());
    exit(EXIT_FAILURE);
  }
  memcpy(function, &address, sizeof address);
}

static int squared_distance(int64_t n, const double* x, double* value, void* user) {
  const double* target = user;
  for (int64_t j = 0; j < n; ++j) *value += (x[j] - target[j]) * (x[j] - target[j]);
  return 0;
}

int main(int argc, char** argv) {
  void* library = dlopen(argc > 1 ? argv[1] : "libcordon.so.1", RTLD_NOW | RTLD_LOCAL);
  bind_symbol(library, "cordon_problem_create", &problem_create);
  bind_symbol(library, "cordon_problem_set_objective", &set_objective);
  bind_symbol(library, "cordon_solve", &solve);
  bind_symbol(library, "cordon_problem_destroy", &problem_destroy);
  bind_symbol(library, "cordon_status_name", &status_name);

  double x[] = {0, 0}, target[] = {3, -4}, miss = 0;
  void* problem = NULL;
  problem_create(2, &problem);
  set_objective(problem, squared_distance, target);
  const int status = solve(problem, NULL, x, NULL);
  problem_destroy(problem);
  printf("%s at (%g, %g)\n", status_name(status), x[0], x[1]);
  squared_distance(2, x, &miss, target);
  return status == 0 && miss < 1e-14 ? EXIT_SUCCESS : EXIT_FAILURE;
}
