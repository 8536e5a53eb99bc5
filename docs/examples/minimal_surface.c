/* A soap film on a wavy wire frame, pushed up by a ball: 10,000 heights, bounds and a sparse Hessian.
 *
 * Each cell of a grid on the unit square is two right triangles. A triangle with slopes p and q along its
 * legs has the area sqrt(1 + p^2 + q^2) h^2 / 2. */
#include <cordon/cordon.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

enum { SIDE = 100, NODES = SIDE * SIDE, TRIANGLES = 2 * (SIDE - 1) * (SIDE - 1), ENTRIES = 6 * TRIANGLES };
static const double H = 1.0 / (SIDE - 1);

/* The corner with the right angle, and the ends of the two legs. */
typedef struct {
  int64_t corner, end_p, end_q;
} triangle;

static triangle mesh[TRIANGLES];

static int area(int64_t n, const double* u, double* total, double* gradient, void* user) {
  (void)n, (void)user;
  for (const triangle* t = mesh; t < mesh + TRIANGLES; ++t) {
    const double p = (u[t->end_p] - u[t->corner]) / H, q = (u[t->end_q] - u[t->corner]) / H;
    const double stretch = sqrt(1 + p * p + q * q);
    *total += stretch * H * H / 2;
    gradient[t->end_p] += p / stretch * H / 2;
    gradient[t->end_q] += q / stretch * H / 2;
    gradient[t->corner] -= (p + q) / stretch * H / 2;
  }
  return CORDON_OK;
}

/* Six entries for each triangle, in the order of the pattern below. Repeated entries are summed. */
static int area_hessian(int64_t n, const double* u, int64_t count, double* values, void* user) {
  (void)n, (void)count, (void)user;
  for (const triangle* t = mesh; t < mesh + TRIANGLES; ++t) {
    const double p = (u[t->end_p] - u[t->corner]) / H, q = (u[t->end_q] - u[t->corner]) / H;
    const double squared = 1 + p * p + q * q, weight = 0.5 / (squared * sqrt(squared));
    const double pp = (1 + q * q) * weight, qq = (1 + p * p) * weight, pq = -p * q * weight;
    const double entries[] = {pp, qq, pq, -pp - pq, -qq - pq, pp + 2 * pq + qq};
    for (int k = 0; k < 6; ++k) *values++ = entries[k];
  }
  return CORDON_OK;
}

static void build_mesh(int64_t* rows, int64_t* cols) {
  triangle* next = mesh;
  for (int64_t node = 0; node + SIDE < NODES; ++node) {
    if (node % SIDE == SIDE - 1) continue;
    *next++ = (triangle){node, node + 1, node + SIDE};
    *next++ = (triangle){node + SIDE + 1, node + SIDE, node + 1};
  }
  for (const triangle* t = mesh; t < mesh + TRIANGLES; ++t) {
    const int64_t first[] = {t->end_p, t->end_q, t->end_p, t->end_p, t->end_q, t->corner};
    const int64_t second[] = {t->end_p, t->end_q, t->end_q, t->corner, t->corner, t->corner};
    for (int k = 0; k < 6; ++k) {
      *rows++ = first[k] > second[k] ? first[k] : second[k];
      *cols++ = first[k] > second[k] ? second[k] : first[k];
    }
  }
}

static void check(int code) {
  if (code >= 0) return;
  fprintf(stderr, "%s\n", cordon_last_error());
  exit(EXIT_FAILURE);
}

int main(void) {
  static int64_t rows[ENTRIES], cols[ENTRIES];
  static double u[NODES], lower[NODES], upper[NODES], forces[NODES];
  build_mesh(rows, cols);
  for (int node = 0; node < NODES; ++node) {
    const int i = node % SIDE, j = node / SIDE;
    const double x = i * H - 0.5, y = j * H - 0.5, inside_ball = 0.3 * 0.3 - x * x - y * y;
    lower[node] = inside_ball > 0 ? sqrt(inside_ball) : -INFINITY;
    upper[node] = INFINITY;
    if (i == 0 || j == 0 || i == SIDE - 1 || j == SIDE - 1)
      lower[node] = upper[node] = 0.05 * sin(6 * (x + y));
  }

  cordon_problem* problem;
  cordon_options* options;
  cordon_result* result;
  check(cordon_problem_create(NODES, &problem));
  check(cordon_problem_set_objective_and_gradient(problem, area, NULL));
  check(cordon_problem_set_hessian(problem, CORDON_COORDINATE, ENTRIES, rows, cols, area_hessian, NULL));
  check(cordon_problem_set_bounds(problem, lower, upper));
  check(cordon_options_create(&options));
  check(cordon_options_set(options, "print_log", "true"));

  const int status = cordon_solve(problem, options, u, &result);
  check(status);

  /* Where the film touches the ball, the bound's multiplier is the force between them. */
  int touching = 0;
  check(cordon_result_get_array(result, "bound_multipliers", NODES, forces));
  for (int node = 0; node < NODES; ++node) touching += lower[node] < upper[node] && forces[node] < 0;
  printf("The film touches the ball at %d of its %d nodes.\n", touching, NODES);

  cordon_result_destroy(result);
  cordon_options_destroy(options);
  cordon_problem_destroy(problem);
  return status == CORDON_CONVERGED && touching > 0 ? EXIT_SUCCESS : EXIT_FAILURE;
}
