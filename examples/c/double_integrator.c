/* The regulator of a free mass through the C interface. The exact gain is K = [2 3]. */

#include <riccati/riccati.h>

#include <stdio.h>

static int is_near(double value, double exact) {
  return value > exact - 1e-12 && value < exact + 1e-12;
}

int main(void) {
  const double A[] = {0, 0, 1, 0}; /* Column by column: [0 1; 0 0]. */
  const double B[] = {0, 1};
  const double Q[] = {4, 0, 0, 5};
  const double R[] = {1};
  double X[4];
  double K[2];
  riccati_report report;

  if (riccati_care(2, 1, A, B, Q, R, NULL, X, K, &report) != RICCATI_OK) {
    fprintf(stderr, "no answer: %s\n", report.message);
    return 1;
  }
  printf("K = [%g %g]; the relative error of X is at most %.1e\n", K[0], K[1], report.error_bound);
  return is_near(K[0], 2) && is_near(K[1], 3) ? 0 : 1;
}
