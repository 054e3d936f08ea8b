/* Making an MA polynomial invertible keeps its autocovariances, and leaves no root inside. */
#include "check.h"
#include "model/polynomial.h"
#include "numeric/vector.h"

static double autocovariance(size_t order, const double *ma, size_t lag) {
  double sum = lag == 0 ? 1 : ma[lag - 1];
  for (size_t i = 0; i + lag < order; i++) sum += ma[i] * ma[i + lag];
  return sum;
}

/* No root may be left within `radius` of 0. */
static void check_polynomial(od_workspace *work, size_t order, const double *ma, double radius) {
  double mirrored[OD_MAX_LAG];
  double variance = 1;
  od_copy(order, ma, mirrored);
  CHECK(od_make_invertible(work, order, mirrored, &variance) == OD_OK);
  /* With the eigenvalues from LAPACK, the worst of these cases errs by 6e-12. */
  const double within = 2e-11 * autocovariance(order, ma, 0);
  for (size_t lag = 0; lag <= order; lag++) {
    CHECK_NEAR(variance * autocovariance(order, mirrored, lag), autocovariance(order, ma, lag),
               within);
  }
  for (size_t i = 0; i < order; i++) mirrored[i] *= pow(radius, (double)(i + 1));
  CHECK(od_is_stable((od_polynomial){mirrored, order, OD_MA}));
}

/* (1 + c B^lag)^times (1 - 3 B). Rounding moves an m-fold root by the m-th root of epsilon. */
static void check_multiple(od_workspace *work, double c, size_t lag, size_t times) {
  double ma[OD_MAX_LAG] = {-3};
  double factor[OD_MAX_LAG];
  size_t order = 1;
  for (size_t i = 0; i < times; i++, order += lag) {
    od_copy(order, ma, factor);
    od_polynomial_product((od_polynomial){factor, order, OD_MA}, (od_polynomial){&c, 1, OD_MA}, lag,
                          ma);
  }
  check_polynomial(work, order, ma,
                   fabs(fabs(c) - 1) < 0.01 ? 1 - 10 * pow(1e-14, 1 / (double)(times + 1)) : 1);
}

/* The inverse filter undoes the filter, by its sparse route and by its dense one. */
static void check_inverse(size_t order, size_t from) {
  enum { N = 700 };
  double *c = draws(order, order);
  double *x = draws(N, 1);
  double *y = draws(N, 1);
  od_scale(order, 0.5 / (double)order, c);
  od_filter((od_polynomial){c, order, OD_AR}, from, N, y);
  od_inverse_filter((od_polynomial){c, order, OD_AR}, from, N, y);
  for (size_t t = 0; t < N; t++) CHECK_NEAR(y[t], x[t], 1e-14);
  free(c);
  free(x);
  free(y);
}

static int at_once(void *context) {
  (void)context;
  return 1;
}

int main(void) {
  static const double coefficients[] = {-2, -1, 1, 1.25, 100};
  static const size_t lags[] = {1, 2, 12, 52};
  od_workspace *work = od_workspace_new(NULL);
  for (size_t trial = 0; trial < 600; trial++) {
    const size_t order = 1 + trial % 40;
    double *ma = draws(2 * order, trial);
    const double spread = trial % 3 == 0 ? 10 : 0; /* over 15 orders of magnitude, or none */
    for (size_t i = 0; i < order; i++) ma[i] *= exp(spread * ma[order + i]);
    check_polynomial(work, order, ma, 1 - 1e-8);
    free(ma);
  }
  for (size_t i = 0; i < sizeof coefficients / sizeof *coefficients; i++) {
    for (size_t k = 0; k < sizeof lags / sizeof *lags; k++) {
      for (size_t times = 1; times <= 4; times++) {
        check_multiple(work, coefficients[i], lags[k], times);
      }
    }
  }
  /* Rounding alone decides which of these roots are inside. */
  for (int octave = 7; octave < 30; octave++) {
    for (size_t times = 1; times <= 4; times++) {
      check_multiple(work, 1 + ldexp(1, -octave), 1, times);
      check_multiple(work, -1 - ldexp(1, -octave), 12, times);
    }
  }
  for (size_t order = 1; order <= OD_MAX_LAG; order *= 3) check_inverse(order, order % 7);
  double *ma = draws(OD_MAX_LAG, 1);
  check_polynomial(work, 200, ma, 1 - 1e-8);
  double variance = 1;
  od_workspace_set_poll(work, at_once, NULL);
  CHECK(od_make_invertible(work, OD_MAX_LAG, ma, &variance) == OD_CANCELLED);
  free(ma);
  od_workspace_free(work);
  return 0;
}
