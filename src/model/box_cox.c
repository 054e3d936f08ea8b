/* Box and Cox's (1964) transformation, its Jacobian, and the way back. */
#include "model/box_cox.h"

#include <math.h>

/* Where every y^lambda is below this, y^lambda - 1 keeps fewer than six of its digits. */
static const double least_power = 1e-10;
/* Above this, the variance of the transformed series would overflow. */
static const double largest_power = 1e150;

double od_box_cox_of_log(double log_y, double lambda) {
  return lambda == 0 ? log_y : expm1(lambda * log_y) / lambda;
}

od_status od_check_box_cox(od_workspace *work, const double *y, size_t n, double lambda) {
  if (!(fabs(lambda) <= OD_MAX_LAMBDA)) {
    return od_fail(work, OD_INVALID, "`lambda` must be from %d to %d, but it is %g.",
                   -OD_MAX_LAMBDA, OD_MAX_LAMBDA, lambda);
  }
  if (n > 0 && !y) return od_fail(work, OD_INVALID, "`y` must not be NULL.");
  for (size_t t = 0; t < n; t++) {
    if (y[t] < 0 || (y[t] == 0 && lambda <= 0) || isinf(y[t])) {
      return od_fail(work, OD_INVALID,
                     "With `lambda`, `y` must be %s and finite, but element %.0f is %g.",
                     lambda > 0 ? "positive or zero" : "positive", (double)t + 1, y[t]);
    }
  }
  return OD_OK;
}

od_status od_box_cox(od_workspace *work, const double *y, size_t n, double lambda, double *out) {
  OD_TRY(od_check_box_cox(work, y, n, lambda));
  if (n > 0 && !out) return od_fail(work, OD_INVALID, "`out` must not be NULL.");
  double largest = NAN; /* of log y^lambda */
  for (size_t t = 0; t < n; t++) {
    const double log_y = log(y[t]);
    if (y[t] > 0) largest = fmax(largest, lambda * log_y);
    out[t] = od_box_cox_of_log(log_y, lambda);
  }
  if (largest < log(least_power) || largest > log(largest_power)) {
    return od_fail(work, OD_INACCURATE,
                   "The power `lambda` = %g loses the digits of `y`. Change the units of `y` so "
                   "that its values are nearer 1.",
                   lambda);
  }
  return OD_OK;
}

double od_log_for_zero(const double *y, size_t n) {
  double least = INFINITY;
  for (size_t t = 0; t < n; t++) {
    if (y[t] > 0 && y[t] < least) least = y[t];
  }
  return isinf(least) ? 0 : log(least / 2);
}

double od_untransform(double z, double lambda) {
  const double highest_log = 709; /* that does not overflow */
  if (isnan(lambda)) return z;
  if (lambda * z <= -1) return lambda > 0 ? 0 : INFINITY;
  const double log_y = lambda == 0 ? z : log1p(lambda * z) / lambda;
  return exp(log_y > highest_log ? highest_log : log_y);
}

void od_to_units_of_y(double lambda, size_t n, double *x) {
  for (size_t i = 0; i < n; i++) x[i] = od_untransform(x[i], lambda);
}

/* The trapezoid rule against the normal density. It is exact to rounding for a smooth integrand,
 * and good to about 1e-4 where the kink at y = 0 is in reach. The integrand peaks near
 * sd / (1 + lambda mean) deviations above the mean, and never beyond 1 / sqrt(lambda) more than the
 * kink or the mean. */
static double mean_by_quadrature(double mean, double sd, double lambda) {
  enum { NODES = 800 };
  const double tail = 9; /* deviations, beyond which the density is below 1e-17 */
  const double peak = fmin(sd / fmax(1 + lambda * mean, 0), 1 / sqrt(lambda));
  const double step = (2 * tail + peak) / NODES;
  double sum = 0;
  for (int i = 0; i <= NODES; i++) {
    const double x = i * step - tail;
    sum += od_untransform(mean + sd * x, lambda) * exp(-x * x / 2);
  }
  return sum * step / sqrt(2 * OD_PI);
}

double od_box_cox_mean(double mean, double sd, double lambda) {
  if (isnan(lambda)) return NAN;
  if (lambda == 0) return od_untransform(mean + sd * sd / 2, 0);
  const double median = od_untransform(mean, lambda);
  if (sd == 0 || isinf(median)) return median;
  if (lambda > 0) return mean_by_quadrature(mean, sd, lambda);
  const double spread = sd / (1 + lambda * mean);
  return median * (1 + (1 - lambda) * spread * spread / 2);
}
