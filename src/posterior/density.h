/* One candidate's posterior density of d and the AR and MA terms, with all else integrated out.
 *
 * Its coordinates fill the whole space: the log-odds of d within its limits, and the
 * inverse hyperbolic tangent of each partial autocorrelation. */
#ifndef OD_POSTERIOR_DENSITY_H
#define OD_POSTERIOR_DENSITY_H

#include "likelihood/likelihood.h"
#include "posterior/marginal.h"
#include "posterior/prior.h"

/* The data under one transformation. */
typedef struct {
  od_series series; /* after the regressors, xreg has one more column: time */
  /* The root mean square change of each regressor and then of the series; that of time is 1. These
   * are the units of the regressors' prior, which so depends on no choice of the user's. */
  double *unit;
} od_data;

/* Takes scratch. */
od_status od_data_open(od_workspace *work, const od_series *series, double lambda, od_data *data);

typedef struct {
  const od_prior *prior;
  const od_candidate *candidate;
  const od_data *data;
  od_options options; /* of its likelihood, with the bound and the prefix */
  double d_low, d_high;
  double log_constant; /* the Jacobian of the candidate's transformation and unit */
  od_likelihood likelihood;
  double peak, rounding; /* the highest log density so far, and its likely error */
  size_t evaluations;
} od_target;

/* Sets all but the likelihood. `series` is untransformed.
 */
void od_target_init(const od_prior *prior, const od_candidate *candidate, const od_series *series,
                    const od_data *data, od_conditioning conditioning, od_target *target);

/* Takes scratch for the likelihood. It is opened for each spell of work, so that only one
 * candidate's is in memory at a time. */
od_status od_target_open(od_workspace *work, od_target *target);

/* Where the likelihood cannot be computed, the log density is -INFINITY. `quantile` and `scales`
 * are as for od_marginalise(), in the units of the data. */
od_status od_target_evaluate(od_target *target, const double *x, double quantile,
                             double *log_density, od_scales *scales);

double od_target_d(const od_target *target, double coordinate);
void od_target_parameters(const od_target *target, const double *x, double *parameters);

/* Parameters on an edge move inside it. */
void od_target_coordinates(const od_target *target, const double *parameters, double *x);

/* The prior's mean and standard deviation in each coordinate. */
void od_target_prior_moments(const od_target *target, double *mean, double *deviation);

#endif
