/* The density of a series whose errors have any law and variance.
 *
 * Let e[t] be the exact one-step error over its deviation s[t] under the normal model with
 * sigma2 = 1. The map from y to e is triangular, so any law f and variance h give a density of y:
 *
 *     loglik = sum of  log f(e[t] / sqrt(h[t])) - log(h[t]) / 2 - log s[t].
 *
 * With the covariance given, it is a function of a "point": the slots of model/errors.h, and then a
 * shift from the least-squares value along each orthogonalised mean term. */
#ifndef OD_LIKELIHOOD_ERROR_DENSITY_H
#define OD_LIKELIHOOD_ERROR_DENSITY_H

#include "covariance/conditional.h"
#include "likelihood/given.h"
#include "model/errors.h"

typedef struct {
  od_error_model model;
  size_t first, rows; /* the times, from 0, from the first error to the last observed value */
  size_t count;       /* of errors */
  size_t terms;
  double unit;             /* of y, in which the least-squares errors have the mean square 1 */
  double *residual;        /* those errors; NaN where there is none */
  double *columns;         /* the mean terms, with the same mean square; 0 there */
  const double *deviation; /* s */
  double constant;         /* the part of loglik that is the same at every point */
  bool holds_level;

  /* At the last point. */
  double *e, *h;
  double level;            /* the mean of e^2, unless it is held */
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

/* Takes scratch. It is the density of the differences if `given` is NULL, and otherwise of the
 * values that have an error and are not those. */
od_status od_error_density_open(od_workspace *work, const od_options *options,
                                const od_conditional *c, const od_given_values *given,
                                od_error_density *density);

/* loglik less the constant, and its gradient. It is -INFINITY where there is no such model. */
double od_error_loglik(od_error_density *density, const double *point, double *gradient);

/* Adds `weight` times each value's term of loglik to `out`, which has a place for every time. */
void od_add_error_shares(od_error_density *density, const double *point, double weight,
                         double *out);

#endif
