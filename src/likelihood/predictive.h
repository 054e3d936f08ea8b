/* The predictive likelihood conditions on a set S of values, in place of differencing it away:
 *
 *     p(y | y[S]) = L_k(y) / L_k(y[S]).
 *
 * L_k is the exact likelihood of the k-th differences, and k is the least that makes the model
 * stationary and cancels what od_footing.cancels says of the trend. So it cancels nothing that the
 * model does not have, and with one S it is a density of the same values under every model. */
#ifndef OD_LIKELIHOOD_PREDICTIVE_H
#define OD_LIKELIHOOD_PREDICTIVE_H

#include "covariance/projection.h"
#include "model/options.h"

/* The values in S.
 *
 * They are the first that each determine something new of what the differences cancel. Without
 * seasonal differences that is the first m. With them it is the first D of each season, whenever
 * they come, and the first m others that tell a polynomial from a seasonal pattern. */
typedef struct {
  size_t count;
  size_t *time; /* ascending, from 0 */
} od_given_values;

/* Takes scratch for those under the bound m + 1/2, with any more that the options ask for. */
od_status od_find_given(od_workspace *work, const od_series *series, const od_options *options,
                        size_t m, od_given_values *given);

/* A series under k differences. The two designs share their columns. */
typedef struct {
  od_design whole;  /* its `observations` are those outside S */
  od_design prefix; /* its rows up to the last of S, with gaps between */
} od_split;

typedef struct {
  size_t least, most; /* k */
  od_split *split;    /* for each k from the least */
  od_given_values given;
} od_predictive;

od_status od_predictive_open(od_workspace *work, const od_series *series, const od_options *options,
                             size_t m, od_predictive *predictive);

const od_split *od_predictive_split(const od_predictive *predictive, double d);

/* Takes the prefix's Gram matrix and log-determinant from the whole's. The prefix's factor is
 * overwritten. A mean term that only the prefix shows is left with a row of zeros. */
od_status od_remove_prefix(od_workspace *work, od_projection *prefix, od_projection *whole);

/* The same for the series alone, with the mean terms at their estimates from the whole. A trend
 * that is fitted only after the prefix would run off as d nears the half-integer that cancels it,
 * and stand in for the next power of time. */
od_status od_remove_prefix_at_estimates(od_workspace *work, od_projection *prefix,
                                        od_projection *whole);

#endif
