/* One candidate's posterior density of its terms' parameters, with all else integrated out.
 *
 * Its coordinates fill the whole space: the log-odds of d within its limits, and for each other
 * parameter half the log-odds of its prior probability, which is atanh of a partial
 * autocorrelation. */
#ifndef OD_POSTERIOR_DENSITY_H
#define OD_POSTERIOR_DENSITY_H

#include "likelihood/likelihood.h"
#include "posterior/marginal.h"
#include "posterior/prior.h"
#include "search/modes.h"

/* The posterior of the coefficients of the waves of `options`. */
typedef struct {
  od_options options;
  size_t count;
  const double *mean, *deviation;
} od_waves;

/* The data under one transformation. */
typedef struct {
  od_series series; /* after the regressors, xreg has one more column: time */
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
  od_terms terms;
  double d_low, d_high;
  double log_constant; /* the Jacobian of the candidate's transformation and unit */
  od_likelihood likelihood;
  double peak, rounding; /* the highest log density so far, and its likely error */
  size_t evaluations;
} od_density;

/* Sets all but the likelihood. `series` is untransformed. */
od_status od_density_init(od_workspace *work, const od_prior *prior, const od_candidate *candidate,
                          const od_series *series, const od_data *data, double d_max,
                          od_density *density);

/* The modes of its likelihood's surrogate, if it has one; none if the search fails. */
od_status od_density_modes(od_workspace *work, od_density *density, od_modes *modes);

/* Takes scratch for the likelihood. It is opened for each spell of work, so that only one
 * candidate's is in memory at a time. */
od_status od_density_open(od_workspace *work, od_density *density);

/* Where the likelihood cannot be computed, the log density is -INFINITY. `quantile` and `scales`
 * are as for od_marginalise(), in the units of the data. */
od_status od_density_evaluate(od_density *density, const double *x, double quantile,
                              double *log_density, od_scales *scales);

/* Counts a copy's evaluations and its peak as the original's own. */
void od_density_merge(const od_density *copy, od_density *density);

double od_density_d(const od_density *density, double coordinate);
void od_density_parameters(const od_density *density, const double *x, double *parameters);

/* Parameters on an edge move inside it. */
void od_density_coordinates(const od_density *density, const double *parameters, double *x);

/* The prior's mean and standard deviation in each coordinate. */
void od_density_prior_moments(const od_density *density, double *mean, double *deviation);

#endif
