/* Both routes of the filter (1 - B)^a, against its direct sum in extended precision. */
#include <float.h>

#include "check.h"
#include "numeric/power_filter.h"

/* Relative to the root mean square of the result, over twenty rows. */
static double error_of(const double *filtered, const double *x, size_t n, double a) {
  long double errors = 0;
  long double squares = 0;
  for (size_t t = n - 1; t < n; t -= 1 + n / 20) {
    long double sum = 0;
    long double coefficient = 1;
    for (size_t k = 0; k <= t; k++) {
      sum += coefficient * x[t - k];
      coefficient *= 1 - (1 + (long double)a) / (long double)(k + 1);
    }
    errors += (filtered[t] - sum) * (filtered[t] - sum);
    squares += sum * sum;
  }
  return sqrt((double)(errors / squares));
}

/* Factors of 2 and 1/2 commute with rounding. */
static void check_factors(od_workspace *work, od_power_filter *filter, size_t n, const double *x) {
  double *factors = od_doubles(work, n + 1);
  double *apart = od_doubles(work, n);
  double *together = od_copy_of(work, x, n);
  for (size_t t = 0; t <= n; t++) factors[t] = t % 3 ? 2 : 0.5;
  for (size_t t = 0; t < n; t++) apart[t] = x[t] * factors[t];
  od_power_filter_apply(filter, 0.75, n, apart);
  od_power_filter_between(filter, 0.75, n, factors, factors + 1, together);
  for (size_t t = 0; t < n; t++) CHECK(together[t] == apart[t] * factors[t + 1]);
}

static void check_length(od_workspace *work, size_t n) {
  static const double exponents[] = {-0.75, -0.3, 1e-9, 0.49, 0.75};
  const od_mark mark = od_enter(work);
  od_power_filter filter;
  CHECK(od_power_filter_open(work, n, &filter) == OD_OK);
  double *x = draws(n, n);
  for (size_t t = 0; t < n; t++) x[t] += 1;
  for (size_t i = 0; i < sizeof exponents / sizeof *exponents; i++) {
    double *filtered = od_copy_of(work, x, n);
    od_power_filter_apply(&filter, exponents[i], n, filtered);
    CHECK(error_of(filtered, x, n, exponents[i]) <
          32 * DBL_EPSILON + LDBL_EPSILON * sqrt((double)n));
  }
  check_factors(work, &filter, n, x);
  free(x);
  od_leave(work, mark, OD_OK);
}

int main(void) {
  od_workspace *work = od_workspace_new(NULL);
  for (size_t n = 1; n < affordable(400000); n += 1 + n / 3) check_length(work, n);
  od_workspace_free(work);
  return 0;
}
