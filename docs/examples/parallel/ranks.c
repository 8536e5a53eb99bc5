/* Spreads each batch over MPI ranks: mpirun -n 4 ./ranks. Rank 0 runs the solve, and hands a point to
 * whichever worker is free. The workers only simulate. */
#include <mpi.h>

#include "oscillators.h"

enum { SOLVER = 0, POINT_TAG = 1, DONE_TAG = 2 };

/* A worker answers with the number of the point, its code, and its residuals. */
enum { NUMBER = 0, CODE = 1, RESIDUALS = 2, ANSWER_SIZE = RESIDUALS + READINGS };

static int rank_count(void) {
  int count;
  MPI_Comm_size(MPI_COMM_WORLD, &count);
  return count;
}

static void send_point(const double* x, int64_t number, int worker) {
  double question[1 + SPRINGS] = {[NUMBER] = (double)number};
  for (int i = 0; i < SPRINGS; ++i) question[1 + i] = x[number * SPRINGS + i];
  MPI_Send(question, 1 + SPRINGS, MPI_DOUBLE, worker, POINT_TAG, MPI_COMM_WORLD);
}

static int on_ranks(int64_t n, int64_t count, const double* x, double* objectives, int64_t residual_count,
                    double* residuals, int64_t constraint_count, double* constraints, int* codes,
                    void* user) {
  (void)n, (void)objectives, (void)constraint_count, (void)constraints, (void)user;
  int64_t sent = 0;
  for (int worker = 1; worker < rank_count() && sent < count; ++worker) send_point(x, sent++, worker);
  for (int64_t received = 0; received < count; ++received) {
    double answer[ANSWER_SIZE];
    MPI_Status from;
    MPI_Recv(answer, ANSWER_SIZE, MPI_DOUBLE, MPI_ANY_SOURCE, POINT_TAG, MPI_COMM_WORLD, &from);
    const int64_t k = (int64_t)answer[NUMBER];
    codes[k] = (int)answer[CODE];
    for (int i = 0; i < READINGS; ++i) residuals[k * residual_count + i] = answer[RESIDUALS + i];
    if (sent < count) send_point(x, sent++, from.MPI_SOURCE);
  }
  return CORDON_OK;
}

static void work(double* measured) {
  for (;;) {
    double question[1 + SPRINGS];
    MPI_Status from;
    MPI_Recv(question, 1 + SPRINGS, MPI_DOUBLE, SOLVER, MPI_ANY_TAG, MPI_COMM_WORLD, &from);
    if (from.MPI_TAG == DONE_TAG) return;
    double answer[ANSWER_SIZE] = {[NUMBER] = question[NUMBER]};
    answer[CODE] = misfit(SPRINGS, question + 1, READINGS, answer + RESIDUALS, measured);
    MPI_Send(answer, ANSWER_SIZE, MPI_DOUBLE, SOLVER, POINT_TAG, MPI_COMM_WORLD);
  }
}

int main(int argc, char** argv) {
  int rank;
  int wrong = 0;
  double measured[READINGS];
  MPI_Init(&argc, &argv);
  MPI_Comm_rank(MPI_COMM_WORLD, &rank);
  simulate(true_springs, measured);
  if (rank == SOLVER) {
    wrong = fit_springs(rank_count() > 1 ? on_ranks : NULL, measured);
    for (int worker = 1; worker < rank_count(); ++worker)
      MPI_Send(NULL, 0, MPI_DOUBLE, worker, DONE_TAG, MPI_COMM_WORLD);
  } else {
    work(measured);
  }
  MPI_Finalize();
  return wrong;
}
