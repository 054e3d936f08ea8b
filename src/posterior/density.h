/* One candidate's posterior density of its terms' parameters, with all else integrated out, in the
 * coordinates of chart.h. */
#ifndef OD_POSTERIOR_DENSITY_H
#define OD_POSTERIOR_DENSITY_H

#include "fit/problem.h"
#include "posterior/chart.h"
#include "posterior/prior.h"
#include "posterior/sampler.h"

/* The posterior of the coefficients of the waves of `options`. */
typedef struct {
  od_options options;
  size_t count;
  const double *mean, *deviation;
} od_waves;

/* The data under one transformation. */
typedef struct {
  od_series series;            /* after the regressors, xreg has one more column: time */
  const od_series *replicates; /* under a flat prior, these are the data, and only they are set */
  size_t count;
  /* The root mean square change of each regressor and then of the series; that of time is 1. These
   * are the units of the regressors' prior, which so depends on no choice of the user's. */
  double *unit;
  od_waves waves;    /* that have been integrated out, if any (see waves.h) */
  double log_factor; /* that this leaves in the density */
} od_data;

/* Takes scratch. */
od_status od_data_open(od_workspace *work, const od_series *series, double lambda, od_data *data);

typedef struct {
  const od_prior *prior;
  const od_candidate *candidate;
  const od_data *data;
  od_options options; /* of its likelihood, with the bound */
  od_chart chart;
  double log_constant; /* the Jacobian of the candidate's transformation and unit */
  od_likelihood likelihood;
} od_density;

/* Sets all but the likelihood. `series` is untransformed. */
od_status od_density_init(od_workspace *work, const od_prior *prior, const od_candidate *candidate,
                          const od_series *series, const od_data *data, double d_max,
                          od_density *density);

/* Takes scratch for its likelihood as a fit would search it, with any surrogate. */
od_status od_density_problem(od_workspace *work, const od_density *density, od_problem *problem);

/* Takes scratch for the likelihood. It is opened for each spell of work, so that only one
 * candidate's is in memory at a time. */
od_status od_density_open(od_workspace *work, od_density *density);

/* Sets the point's log density, which is -INFINITY where the likelihood cannot be computed, and its
 * rounding. Its scales are as od_marginalise() gives them at `quantile`, in the units of the data.
 */
od_status od_density_evaluate(od_density *density, double quantile, od_point *point);

/* The log density with that surrogate in place of the likelihood, up to a constant. */
od_status od_density_roughly(const od_density *density, const od_target *surrogate, const double *x,
                             double *log_density);

/* The prior's mean and standard deviation in each coordinate. */
void od_density_prior_moments(const od_density *density, double *mean, double *deviation);

#endif
