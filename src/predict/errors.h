/* A series under a given covariance, with errors that are not plain. What od_options.held_errors
 * does not hold is estimated, as the mean terms are, by maximum likelihood. */
#ifndef OD_PREDICT_ERRORS_H
#define OD_PREDICT_ERRORS_H

#include "likelihood/likelihood.h"

typedef struct {
  od_conditional *c; /* its coefficients are those of the best point */
  od_error_density density;
  od_error_fit fit;
} od_error_conditional;

/* As od_condition(), under the least differencing. */
od_status od_condition_errors(od_workspace *work, const od_series *series,
                              const od_options *options, const double *parameters, od_span span,
                              od_error_conditional *x);

/* A fit's estimates. If its errors are not plain, `errors` is as its "errors". */
typedef struct {
  const double *parameters;
  double sigma2;
  const double *errors;
  bool robust; /* whether those want the sandwich */
} od_estimates_at;

/* As od_estimate_mean(), for any errors. The covariance allows for the estimates of theirs. */
od_status od_mean_at(od_workspace *work, const od_series *series, const od_options *options,
                     od_estimates_at estimates, double *mean, double *covariance);

/* Adds to `out`, for each time, the effect of its value on a linear function of the best point,
 * whose coefficients are `by_point`. `covariance` is the point's. */
od_status od_add_influence(od_workspace *work, od_error_density *density, const double *point,
                           const double *covariance, const double *by_point, double *out);

/* The covariance of a model's parameters and the named ones of its errors, together. `joint` comes
 * with the observed covariance of the first in its place. Leaves the likelihood's errors at
 * `parameters`. */
od_status od_joint_covariance(od_likelihood *likelihood, const double *parameters, bool robust,
                              double *joint);

#endif
