/* Seasonal long memory: (1 - B)^d (1 - B^period)^D u = z. */
#ifndef OD_MODEL_SEASONAL_H
#define OD_MODEL_SEASONAL_H

#include "model/polynomial.h"

typedef struct {
  double d, seasonal_d;
  size_t period;
} od_seasonal_noise;

/* The autocovariances of u / phi(B) at the lags below `count`, which must exceed the order of phi.
 * Needs D and d + D below 1/2. */
od_status od_seasonal_autocovariances(od_workspace *work, od_seasonal_noise u, od_polynomial phi,
                                      size_t count, double *out);

#endif
