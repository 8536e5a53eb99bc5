/* The five firms of Murphy, Sherali and Soyster (1982) each choose an output, and the price falls with the
 * total. */
#include <cordon/cordon.h>
#include <math.h>
#include <stdio.h>

enum { FIRMS = 5 };

static int losses(int64_t n, const double* q, int64_t m, double* loss, void* user) {
  static const double unit_costs[FIRMS] = {10, 8, 6, 4, 2}, elasticities[FIRMS] = {1.2, 1.1, 1.0, 0.9, 0.8};
  (void)n, (void)m, (void)user;
  double total = 0;
  for (int i = 0; i < FIRMS; ++i) total += q[i];
  const double price = pow(5000 / total, 1 / 1.1);
  for (int i = 0; i < FIRMS; ++i) {
    const double b = elasticities[i];
    loss[i] = (unit_costs[i] + b / (b + 1) * pow(q[i] / 5, 1 / b) - price) * q[i];
  }
  return CORDON_OK;
}

int main(void) {
  const int64_t players[FIRMS] = {0, 1, 2, 3, 4};
  const double none[FIRMS] = {0}, published[FIRMS] = {36.93, 41.82, 43.71, 42.66, 39.18};
  double q[FIRMS] = {10, 10, 10, 10, 10}, worst = 0;
  cordon_problem* market = NULL;
  cordon_problem_create(FIRMS, &market);
  cordon_problem_set_residuals(market, FIRMS, losses, NULL);
  cordon_problem_set_players(market, players);
  cordon_problem_set_bounds(market, none, NULL);
  const int status = cordon_solve(market, NULL, q, NULL);
  cordon_problem_destroy(market);

  printf("%s:", status < 0 ? cordon_last_error() : cordon_status_name(status));
  for (int i = 0; i < FIRMS; ++i) {
    printf(" %.2f", q[i]);
    worst = fmax(worst, fabs(q[i] - published[i]));
  }
  printf("\n");
  return status == CORDON_CONVERGED && worst < 0.01 ? 0 : 1;
}
