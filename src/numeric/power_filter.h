/* The truncated filter (1 - B)^a for |a| <= 3/4, by whichever route is faster at its length. */
#ifndef OD_NUMERIC_POWER_FILTER_H
#define OD_NUMERIC_POWER_FILTER_H

#include "numeric/convolution.h"

enum { OD_RUN = 16 }; /* values that are filtered together */

/* The far coefficients, as a sum of exponentials. */
typedef struct {
  const struct od_nodes *nodes; /* one of the next two */
  const struct od_nodes *fine, *coarse;
  double near[3 * OD_RUN]; /* OD_RUN zeros, then the first coefficients */
  double *gather;          /* what each place in a run adds to each exponential */
  double *states;
} od_exponentials;

typedef struct {
  size_t capacity;
  double exponent;
  bool by_fft;
  od_convolution convolution;
  od_exponentials exponentials;
} od_power_filter;

/* Takes scratch for sequences of up to `capacity` values. */
od_status od_power_filter_open(od_workspace *work, size_t capacity, od_power_filter *filter);

/* Whether, from now on, the far coefficients need only seven digits. */
void od_power_filter_coarsen(od_power_filter *filter, bool is_coarse);

/* It is cheaper when the exponent stays as it was. */
void od_power_filter_apply(od_power_filter *filter, double exponent, size_t n, double *x);

/* Multiplies x by `before`, filters it and multiplies it by `after`, in one pass over a long
 * series. Either may be NULL. */
void od_power_filter_between(od_power_filter *filter, double exponent, size_t n,
                             const double *before, const double *after, double *x);

#endif
