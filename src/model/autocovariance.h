/* Autocovariances of w, an ARFIMA(p, delta, 0) process with unit innovation variance and
 * -1 < delta < 1/2, and its covariances with the fractional noise u = phi(B) w. */
#ifndef OD_MODEL_AUTOCOVARIANCE_H
#define OD_MODEL_AUTOCOVARIANCE_H

#include "model/polynomial.h"

/* Var(u) */
double od_fractional_variance(double delta);

/* g(h) = Cov(u_(t+h), w_t) for h < count. g needs room for count + p values; count >= 1. */
od_status od_cross_covariance(od_workspace *work, double delta, od_polynomial phi, size_t count,
                              double *g);

/* Overwrites g with the autocovariances of w at the lags below `count`, which must exceed p. */
od_status od_autocovariances_from_cross(od_workspace *work, od_polynomial phi, size_t count,
                                        double *g);

/* Takes count + differences + q autocovariances to the first `count` of the process under theta and
 * so many differences. acvf needs room for q + 1 more. */
void od_filter_autocovariances(od_polynomial theta, size_t differences, size_t count, double *acvf);

/* Seasonal long memory: (1 - B)^d (1 - B^period)^D u = z. */
typedef struct {
  double d, seasonal_d;
  size_t period;
} od_seasonal_noise;

/* The autocovariances of u / phi(B) at the lags below `count`, which must exceed the order of phi.
 * Needs D and d + D below 1/2. */
od_status od_seasonal_autocovariances(od_workspace *work, od_seasonal_noise u, od_polynomial phi,
                                      size_t count, double *out);

#endif
