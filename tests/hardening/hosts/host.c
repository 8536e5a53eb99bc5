/* A program that solves a dense and a sparse problem under the conditions that its argument names, and prints
 * how they end. */
#define _POSIX_C_SOURCE 200809L
#include <cordon/cordon.h>
#include <stdio.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

enum { kSide = 20, kSize = kSide * kSide };

static int64_t rows[3 * kSize], cols[3 * kSize];

/* The squares of x - 1, and of the differences along the edges of a grid. */
static int cost(int64_t n, const double* x, double* f, double* g, void* edges) {
  for (int64_t j = 0; j < n; ++j) *f += (x[j] - 1) * (x[j] - 1) / 2, g[j] = x[j] - 1;
  for (int64_t k = n; k < *(int64_t*)edges; ++k) {
    const double rise = x[rows[k]] - x[cols[k]];
    *f += rise * rise / 2, g[rows[k]] += rise, g[cols[k]] -= rise;
  }
  return CORDON_OK;
}

static void solve(const char* algebra) {
  static double x[kSize];
  int64_t count = 0;
  for (; count < kSize; ++count) rows[count] = cols[count] = count, x[count] = (double)(count % 7);
  for (int64_t j = 0; j < kSize; ++j) {
    if (j % kSide > 0) rows[count] = j, cols[count++] = j - 1;
    if (j >= kSide) rows[count] = j, cols[count++] = j - kSide;
  }
  cordon_problem* problem = NULL;
  cordon_options* options = NULL;
  cordon_problem_create(kSize, &problem);
  cordon_problem_set_objective_and_gradient(problem, cost, &count);
  cordon_problem_set_hessian(problem, CORDON_COORDINATE, count, rows, cols, NULL, NULL);
  cordon_options_create(&options);
  cordon_options_set(options, "curvature", "exact");
  cordon_options_set(options, "step", "exact");
  cordon_options_set(options, "algebra", algebra);
  const int status = cordon_solve(problem, options, x, NULL);
  printf("%s %s\n", cordon_status_name(status), status < 0 ? cordon_last_error() : algebra);
  fflush(stdout);
  cordon_options_destroy(options);
  cordon_problem_destroy(problem);
}

static long figure_of(const char* name) {
  char line[256];
  long figure = -1;
  FILE* status = fopen("/proc/self/status", "r");
  while (status != NULL && fgets(line, sizeof line, status) != NULL) {
    if (strncmp(line, name, strlen(name)) == 0) sscanf(line + strlen(name), "%ld", &figure);
  }
  if (status != NULL) fclose(status);
  return figure;
}

int main(int argc, char** argv) {
  const char* condition = argc > 1 ? argv[1] : "";
  if (strcmp(condition, "cramped") == 0) {
    struct rlimit limit;
    getrlimit(RLIMIT_AS, &limit);
    const rlim_t usual = limit.rlim_cur;
    limit.rlim_cur = (rlim_t)(figure_of("VmSize:") + 20000) * 1024;
    setrlimit(RLIMIT_AS, &limit);
    solve("dense");
    limit.rlim_cur = usual;
    setrlimit(RLIMIT_AS, &limit);
  }
  solve("dense");
  if (strcmp(condition, "forking") == 0) {
    solve("sparse");
    printf("%ld thread\n", figure_of("Threads:"));
    fflush(stdout);
    if (fork() == 0) solve("sparse");
    wait(NULL);
  }
  return 0;
}
