/* The tiled Cholesky factor, against the matrix that it was made from. */
#include "check.h"
#include "numeric/linalg.h"

/* An AR(1) covariance, whose factor is known: R_ij = r^(j-i), times sqrt(1 - r^2) below row 0. */
static const double r = 0.99;

static double *covariance(size_t n) {
  double *a = draws(n * n, 0);
  for (size_t j = 0; j < n; j++) {
    for (size_t i = 0; i <= j; i++) a[i + j * n] = pow(r, (double)(j - i));
  }
  return a;
}

static void check_order(od_workspace *work, size_t n) {
  bool definite = false;
  double *a = covariance(n);
  CHECK(od_large_cholesky(work, n, a, &definite) == OD_OK && definite);
  for (size_t j = 0; j < n; j++) {
    for (size_t i = 0; i <= j; i++) {
      CHECK_NEAR(a[i + j * n], pow(r, (double)(j - i)) * (i > 0 ? sqrt(1 - r * r) : 1), 1e-12);
    }
  }
  free(a);
  a = covariance(n);
  a[n / 2 * (n + 1)] = -1;
  CHECK(od_large_cholesky(work, n, a, &definite) == OD_OK && !definite);
  free(a);
}

static int at_once(void *context) {
  (void)context;
  return 1;
}

int main(void) {
  static const size_t orders[] = {1, 127, 128, 129, 300};
  od_workspace *work = od_workspace_new(NULL);
  for (size_t i = 0; i < sizeof orders / sizeof *orders; i++) check_order(work, orders[i]);
  bool definite;
  double *a = covariance(600);
  od_workspace_set_poll(work, at_once, NULL);
  CHECK(od_large_cholesky(work, 600, a, &definite) == OD_CANCELLED);
  free(a);
  od_workspace_free(work);
  return 0;
}
