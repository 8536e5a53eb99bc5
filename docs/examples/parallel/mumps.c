/* Lends Cordon distributed MUMPS as its linear solver: mpirun -n 4 ./mumps. Rank 0 runs the solve, and all
 * ranks share each factorization. The problem heats a plate to a profile, with little power and no hot spot.
 */
#include <cordon/cordon.h>
#include <dmumps_c.h>
#include <math.h>
#include <mpi.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* ---- The solver ---- */

enum { HOST = 0, GENERAL_SYMMETRIC = 2 };
enum { START = -1, FINISH = -2, ANALYSE = 1, FACTORIZE = 2, BACKSOLVE = 3 };
enum { LACKS_INTEGER_ROOM = -8, LACKS_REAL_ROOM = -9, SINGULAR = -10 };
/* MUMPS's manual counts these from 1. */
#define ICNTL(k) icntl[(k)-1]
#define INFOG(k) infog[(k)-1]

/* All ranks call this together, and do the job that the host names. Returns MUMPS's code. */
static int do_job(DMUMPS_STRUC_C* mumps, int job) {
  MPI_Bcast(&job, 1, MPI_INT, HOST, MPI_COMM_WORLD);
  mumps->job = job;
  dmumps_c(mumps);
  return mumps->INFOG(1);
}

static void start(DMUMPS_STRUC_C* mumps) {
  *mumps = (DMUMPS_STRUC_C){.sym = GENERAL_SYMMETRIC, .par = 1, .comm_fortran = MPI_Comm_c2f(MPI_COMM_WORLD)};
  do_job(mumps, START);
  mumps->ICNTL(4) = mumps->ICNTL(3) = mumps->ICNTL(1) = 0; /* no output */
  mumps->ICNTL(13) = 1;                                    /* ScaLAPACK would not count the last pivots */
}

static void free_matrix(DMUMPS_STRUC_C* mumps) {
  free(mumps->irn);
  free(mumps->jcn);
  free(mumps->a);
}

static int analyse(int64_t order, int64_t count, const int64_t* rows, const int64_t* cols,
                   const double* values, void* user) {
  DMUMPS_STRUC_C* mumps = user;
  free_matrix(mumps);
  mumps->n = (MUMPS_INT)order;
  mumps->nnz = count;
  mumps->irn = malloc(count * sizeof *mumps->irn);
  mumps->jcn = malloc(count * sizeof *mumps->jcn);
  mumps->a = malloc(count * sizeof *mumps->a);
  if (mumps->irn == NULL || mumps->jcn == NULL || mumps->a == NULL) return CORDON_ERROR_MEMORY;
  for (int64_t k = 0; k < count; ++k) {
    mumps->irn[k] = (MUMPS_INT)rows[k] + 1;
    mumps->jcn[k] = (MUMPS_INT)cols[k] + 1;
    mumps->a[k] = values[k];
  }
  const int code = do_job(mumps, ANALYSE);
  return code < 0 ? code : CORDON_OK;
}

/* Pivoting may need more room than the analysis foresaw. ICNTL(14) is the margin, in per cent. */
static int factorize(int64_t count, const double* values, int64_t* negative, int64_t* zero, void* user) {
  DMUMPS_STRUC_C* mumps = user;
  memcpy(mumps->a, values, count * sizeof *values);
  int code = do_job(mumps, FACTORIZE);
  while ((code == LACKS_INTEGER_ROOM || code == LACKS_REAL_ROOM) && mumps->ICNTL(14) < 10000) {
    mumps->ICNTL(14) *= 2;
    code = do_job(mumps, FACTORIZE);
  }
  *negative = mumps->INFOG(12);
  *zero = 0;
  return code == SINGULAR ? CORDON_UNDEFINED : code < 0 ? code : CORDON_OK;
}

static int backsolve(int64_t order, double* b, void* user) {
  (void)order;
  DMUMPS_STRUC_C* mumps = user;
  mumps->rhs = b;
  const int code = do_job(mumps, BACKSOLVE);
  return code < 0 ? code : CORDON_OK;
}

/* ---- The problem: a temperature for each node, and then a heat source for each ---- */

enum { SIDE = 30, NODES = SIDE * SIDE, VARIABLES = 2 * NODES, MOST_ENTRIES = 6 * NODES };
static const double H = 1.0 / (SIDE + 1);

static double weight_of(int64_t j) { return j < NODES ? H * H : 1e-4 * H * H; }

static int cost(int64_t n, const double* x, double* value, double* gradient, void* user) {
  (void)user;
  for (int64_t j = 0; j < n; ++j) {
    const double miss = j < NODES ? x[j] - (double)(j % SIDE) * H : x[j];
    *value += weight_of(j) * miss * miss / 2;
    gradient[j] = weight_of(j) * miss;
  }
  return CORDON_OK;
}

static int cost_hessian(int64_t n, const double* x, int64_t count, double* values, void* user) {
  (void)n, (void)x, (void)user;
  for (int64_t j = 0; j < count; ++j) values[j] = weight_of(j);
  return CORDON_OK;
}

static void check(int code) {
  if (code >= 0) return;
  fprintf(stderr, "%s\n", cordon_last_error());
  MPI_Abort(MPI_COMM_WORLD, EXIT_FAILURE);
}

/* Poisson's equation by five points, with a cold rim. */
static void set_heat_equation(cordon_problem* problem) {
  static int64_t starts[NODES + 1], cols[MOST_ENTRIES];
  static double values[MOST_ENTRIES], zeros[NODES];
  int64_t count = 0;
  for (int node = 0; node < NODES; ++node) {
    const int touched[] = {node, NODES + node, node - 1, node + 1, node - SIDE, node + SIDE};
    const int exists[] = {1, 1, node % SIDE > 0, node % SIDE < SIDE - 1, node >= SIDE, node < NODES - SIDE};
    const double stencil[] = {4, -H * H, -1, -1, -1, -1};
    for (int k = 0; k < 6; ++k) {
      if (!exists[k]) continue;
      cols[count] = touched[k];
      values[count++] = stencil[k];
    }
    starts[node + 1] = count;
  }
  check(cordon_problem_set_linear_constraints(problem, NODES, zeros, zeros, CORDON_CSR, count, starts, cols,
                                              values));
}

static cordon_problem* create_plate(void) {
  static int64_t diagonal[VARIABLES];
  static double upper[VARIABLES];
  for (int j = 0; j < VARIABLES; ++j) {
    diagonal[j] = j;
    upper[j] = j < NODES ? 0.5 : 30;
  }
  cordon_problem* problem;
  check(cordon_problem_create(VARIABLES, &problem));
  check(cordon_problem_set_objective_and_gradient(problem, cost, NULL));
  check(cordon_problem_set_hessian(problem, CORDON_COORDINATE, VARIABLES, diagonal, diagonal, cost_hessian,
                                   NULL));
  check(cordon_problem_set_bounds(problem, NULL, upper));
  set_heat_equation(problem);
  return problem;
}

/* NaN unless the solve converges. */
static double least_cost(const cordon_problem* problem, const cordon_options* options) {
  double x[VARIABLES] = {0};
  double value;
  const char* parts;
  cordon_result* result;
  const int status = cordon_solve(problem, options, x, &result);
  check(status);
  check(cordon_result_get_real(result, "objective", &value));
  check(cordon_result_get_text(result, "parts", &parts));
  printf("%s at %.8f: %s\n", cordon_status_name(status), value, parts);
  cordon_result_destroy(result);
  return status == CORDON_CONVERGED ? value : NAN;
}

static int gets_the_usual_answer(DMUMPS_STRUC_C* mumps) {
  cordon_problem* problem = create_plate();
  cordon_options* options;
  check(cordon_options_create(&options));
  const double usual = least_cost(problem, options);
  check(cordon_options_set_linear_solver(options, analyse, factorize, backsolve, mumps));
  const double shared = least_cost(problem, options);
  cordon_options_destroy(options);
  cordon_problem_destroy(problem);
  return mumps->job == BACKSOLVE && fabs(shared - usual) < 1e-7;
}

int main(int argc, char** argv) {
  int rank;
  int is_right = 1;
  DMUMPS_STRUC_C mumps;
  MPI_Init(&argc, &argv);
  MPI_Comm_rank(MPI_COMM_WORLD, &rank);
  start(&mumps);
  if (rank == HOST) {
    is_right = gets_the_usual_answer(&mumps);
    free_matrix(&mumps);
    do_job(&mumps, FINISH);
  }
  while (mumps.job != FINISH) do_job(&mumps, 0);
  MPI_Finalize();
  return is_right ? EXIT_SUCCESS : EXIT_FAILURE;
}
