/* The density of a series whose errors have any law and variance.
 *
 * Let e[t] be the exact one-step error over its deviation s[t] under the normal model with
 * sigma2 = 1. The map from y to e is triangular, so any law f and variance h give a density of y:
 *
 *     loglik = sum of  log f(e[t] / sqrt(h[t])) - log(h[t]) / 2 - log s[t].
 *
 * With the covariance given, it is a function of a "point": the slots of model/errors.h, and then a
 * shift from the least-squares value along each orthogonalised mean term.
 *
 * A predictive likelihood takes the best point of that whole sum, and then leaves out the terms of
 * the values that it is given. Without them, a level would run off as d nears 1/2 and act as a
 * drift. There s[1] grows without bound, and past 1/2 the first value has no error. To be
 * continuous in d, a given value counts in h, and in the estimates of f and h, only by the share
 * that its own shock has in its error, 1 / s^2. A value that has no error is a gap. */
#ifndef OD_LIKELIHOOD_ERROR_DENSITY_H
#define OD_LIKELIHOOD_ERROR_DENSITY_H

#include "covariance/conditional.h"
#include "likelihood/predictive.h"
#include "model/errors.h"

typedef struct {
  od_error_model model;
  size_t first, rows; /* the times, from 0, over which h runs */
  size_t count;       /* of errors */
  size_t terms;
  size_t *given, given_count; /* the rows of those errors whose terms are left out */
  double unit;                /* of y, in which the least-squares errors have the mean square 1 */
  double *residual;           /* those errors; NaN where there is none */
  double *columns;            /* the mean terms, with the same mean square; 0 there */
  double *deviation;          /* s */
  double *seen;               /* the share of each error that h sees */
  double all_seen;            /* their sum */
  double constant;            /* the part of the terms left in that is the same at every point */
  bool holds_level;

  /* At the last point. */
  double *e, *h;
  double level;            /* the mean of the e^2 that h sees, unless it is held */
  double typical;          /* the geometric mean of h */
  od_variance_state state; /* after the last error */
  double *z, *by_z, *by_e, *by_h;
} od_error_density;

static inline size_t od_point_size(const od_error_density *density) {
  return OD_ERROR_SLOTS + density->terms;
}

/* What a unit shift is, in units of y, along a column of unit length. */
static inline double od_shift_unit(const od_error_density *density) {
  return density->unit * sqrt((double)density->count);
}

/* Takes scratch. It is the density of the differences if `given` is NULL. */
od_status od_error_density_open(od_workspace *work, const od_options *options,
                                const od_conditional *c, const od_given_values *given,
                                od_error_density *density);

/* The whole sum less its constant, or -INFINITY where there is no such model; and its gradient. */
double od_error_loglik(od_error_density *density, const double *point, double *gradient);

/* The part of that which the given values have, at the last point. */
double od_given_loglik(const od_error_density *density, const double *point);

/* Adds `weight` times each value's term of loglik to `out`, which has a place for every time. */
void od_add_error_shares(od_error_density *density, const double *point, double weight,
                         double *out);

#endif
