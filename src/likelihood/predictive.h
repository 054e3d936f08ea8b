/* The predictive likelihood conditions on the first observed values, the prefix, in place of
 * differencing them away:
 *
 *     p(y[M + 1 .. n] | y[1 .. M]) = L_k(y[1 .. n]) / L_k(y[1 .. M]).
 *
 * L_k is the exact likelihood of the k-th differences, and k is the least that makes the model
 * stationary and cancels the trend. So it cancels nothing that the model does not have, and one
 * prefix gives one yardstick for every model with k <= M. */
#ifndef OD_LIKELIHOOD_PREDICTIVE_H
#define OD_LIKELIHOOD_PREDICTIVE_H

#include "covariance/projection.h"

/* A series under k differences. The two designs share their columns. */
typedef struct {
  od_design whole;  /* its `observations` are those after the prefix */
  od_design prefix; /* with no observations, L_k of the prefix is constant */
} od_split;

typedef struct {
  size_t least, most; /* k */
  od_split *split;    /* for each k from the least */
} od_predictive;

/* The least k, which cancels the trend. */
size_t od_trend_differences(const od_options *options);

/* How many observed values the prefix has under the bound m + 1/2: m, the span of the seasonal
 * differences, any more that gaps call for, and at least options->prefix. */
od_status od_prefix_length(od_workspace *work, const od_series *series, const od_options *options,
                           size_t m, size_t *length);

od_status od_predictive_open(od_workspace *work, const od_series *series, const od_options *options,
                             size_t m, od_predictive *predictive);

const od_split *od_predictive_split(const od_predictive *predictive, double d);

/* Takes the prefix's Gram matrix and log-determinant from the whole's. The prefix's factor is
 * overwritten. A mean term that only the prefix shows is left with a row of zeros. */
od_status od_remove_prefix(od_workspace *work, od_projection *prefix, od_projection *whole);

#endif
