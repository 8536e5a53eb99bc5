/* Model-predictive control of an inverted pendulum with a weak motor. Each plan starts from the
 * one before, moved on by a step, and so takes only a few iterations. */
#include <cordon/cordon.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

/* Stage k holds the angle from upright, its rate and the torque. Two rows tie it to stage k + 1. */
enum { kStages = 20, kN = 3 * kStages, kM = 2 * (kStages - 1), kEntries = 7 * (kStages - 1), kSteps = 60 };
static const double kTick = 0.1, kMostTorque = 0.8, kWeights[3] = {1, 0.1, 0.05};

static void advance(const double* stage, double* next) {
  next[0] = stage[0] + kTick * stage[1];
  next[1] = stage[1] + kTick * (sin(stage[0]) + stage[2]);
}

static int cost(int64_t n, const double* x, double* f, double* g, void* user) {
  for (int64_t j = 0; j < n; ++j) {
    g[j] = kWeights[j % 3] * x[j];
    *f += g[j] * x[j] / 2;
  }
  (void)user;
  return CORDON_OK;
}

static int dynamics(int64_t n, const double* x, int64_t m, double* c, void* user) {
  for (int64_t k = 0; k < m / 2; ++k) {
    advance(x + 3 * k, c + 2 * k);
    c[2 * k] -= x[3 * k + 3];
    c[2 * k + 1] -= x[3 * k + 4];
  }
  (void)n, (void)user;
  return CORDON_OK;
}

static int jacobian(int64_t n, const double* x, int64_t count, double* values, void* user) {
  for (int64_t k = 0; k < count / 7; ++k) {
    const double stage[7] = {1, kTick, -1, kTick * cos(x[3 * k]), 1, kTick, -1};
    memcpy(values + 7 * k, stage, sizeof stage);
  }
  (void)n, (void)user;
  return CORDON_OK;
}

/* The Hessian is diagonal. */
static int hessian(int64_t n, const double* x, double weight, int64_t m, const double* y, int64_t count,
                   double* values, void* user) {
  for (int64_t j = 0; j < n; ++j) values[j] = weight * kWeights[j % 3];
  for (int64_t k = 0; k < m / 2; ++k) values[3 * k] -= y[2 * k + 1] * kTick * sin(x[3 * k]);
  (void)count, (void)user;
  return CORDON_OK;
}

static cordon_problem* describe(void) {
  static const int kRowIn[7] = {0, 0, 0, 1, 1, 1, 1}, kColumnIn[7] = {0, 1, 3, 0, 1, 2, 4};
  const double zeros[kM] = {0};
  int64_t rows[kEntries], cols[kEntries], diagonal[kN];
  for (int e = 0; e < kEntries; ++e) {
    rows[e] = 2 * (e / 7) + kRowIn[e % 7];
    cols[e] = 3 * (e / 7) + kColumnIn[e % 7];
  }
  for (int j = 0; j < kN; ++j) diagonal[j] = j;
  cordon_problem* problem;
  cordon_problem_create(kN, &problem);
  cordon_problem_set_objective_and_gradient(problem, cost, NULL);
  cordon_problem_set_constraints(problem, kM, zeros, zeros, dynamics, NULL);
  cordon_problem_set_constraint_jacobian(problem, CORDON_COORDINATE, kEntries, rows, cols, jacobian, NULL);
  cordon_problem_set_lagrangian_hessian(problem, CORDON_COORDINATE, kN, diagonal, diagonal, hessian, NULL);
  return problem;
}

/* Bounds limit the torque, and fix the first stage at the measured state. */
static void measure(cordon_problem* problem, const double* state) {
  double lower[kN], upper[kN];
  for (int j = 0; j < kN; ++j) {
    upper[j] = j < 2 ? state[j] : j % 3 == 2 ? kMostTorque : INFINITY;
    lower[j] = j < 2 ? state[j] : -upper[j];
  }
  cordon_problem_set_bounds(problem, lower, upper);
}

/* Moves the plan and its multipliers on by a stage. Where nothing moves, the handle's own will do. */
static void shift(cordon_problem* problem, const cordon_result* result, double* plan) {
  double bounds[kN], rows[kM];
  cordon_result_get_array(result, "bound_multipliers", kN, bounds);
  cordon_result_get_array(result, "constraint_multipliers", kM, rows);
  memmove(plan, plan + 3, (kN - 3) * sizeof(double));
  memmove(bounds, bounds + 3, (kN - 3) * sizeof(double));
  memmove(rows, rows + 2, (kM - 2) * sizeof(double));
  cordon_problem_set_multipliers(problem, "bound_multipliers", kN, bounds);
  cordon_problem_set_multipliers(problem, "constraint_multipliers", kM, rows);
}

int main(void) {
  cordon_problem* problem = describe();
  cordon_options* options = NULL;
  cordon_solver* solver = NULL;
  cordon_options_create(&options);
  cordon_options_set(options, "warm_start", "true");
  cordon_solver_create(problem, options, &solver);
  double state[2] = {0.85, 0}, plan[kN] = {0};
  int64_t total = 0;
  int status = CORDON_CONVERGED;
  for (int step = 0; step < kSteps && status == CORDON_CONVERGED; ++step) {
    const cordon_result* result;
    int64_t iterations = 0;
    measure(problem, state);
    cordon_solver_update(solver, problem, NULL);
    status = cordon_solver_solve(solver, plan, &result);
    if (status < 0) break;
    cordon_result_get_integer(result, "iterations", &iterations);
    total += iterations;
    if (step % 10 == 0)
      printf("t = %.1f  angle %7.4f  torque %7.4f  %d iterations\n", step * kTick, state[0], plan[2],
             (int)iterations);
    advance(plan, state);
    state[1] += 0.001 * sin(step); /* a disturbance that the plan did not foresee */
    shift(problem, result, plan);
  }
  cordon_solver_destroy(solver);
  cordon_options_destroy(options);
  cordon_problem_destroy(problem);
  printf("%s; %.1f iterations for each plan\n", cordon_status_name(status), (double)total / kSteps);
  return status == CORDON_CONVERGED && fabs(state[0]) < 0.05 && total <= 3 * kSteps ? 0 : 1;
}
