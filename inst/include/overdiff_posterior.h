/* The posterior, under the contracts of overdiff.h, which includes this file. */
#ifndef OVERDIFF_POSTERIOR_H
#define OVERDIFF_POSTERIOR_H

#include "overdiff.h"

#ifdef __cplusplus
extern "C" {
#endif

/* Integrates the likelihood of OD_METHOD_PREDICTIVE over each candidate model's parameters, and
 * weighs the models by those integrals. The candidates are all combinations of the choices below.
 * Partial autocorrelations are uniform, sigma2 has the prior 1 / sigma2, a linear trend's slope
 * over sigma is Cauchy, and the other mean terms are flat. */

typedef struct {
  const int *values; /* NULL for the default */
  size_t count;
} od_choices;

#define OD_MAX_MODELS 1000 /* candidates of a posterior */

typedef struct {
  size_t size;          /* set by od_posterior_options_init() */
  od_choices p, q;      /* 0 and 1; and then each higher p that clearly gains weight */
  od_choices trend;     /* 0 and 1: degrees, as in od_options */
  od_choices seasonal;  /* P, D and Q of each form in turn; the default forms include none */
  size_t period;        /* 0 */
  const double *lambda; /* NULL, or Box-Cox powers, with NaN for no transformation */
  size_t lambdas;
  /* NULL for a normal prior on d; or a multiple of its density at d_points >= 2 even steps from
   * d_lower to d_upper, which are joined by straight lines. */
  const double *d_density;
  size_t d_points;
  double d_lower, d_upper;
  double effective_size;  /* 250: the least effective sample size */
  double tolerance;       /* 0.008: for the standard errors of d's median and 95% interval */
  size_t max_evaluations; /* 200000: no round of points starts after so many */
} od_posterior_options;

#define od_posterior_options_init(options) \
  od_posterior_options_init_sized(options, sizeof(od_posterior_options))
OD_API void od_posterior_options_init_sized(od_posterior_options *options, size_t size);

typedef struct od_posterior od_posterior;

/* options may be NULL. On success the caller owns *posterior, which may outlive the workspace; on
 * failure it is NULL. Check OD_POSTERIOR_DOUBTS before using it. */
OD_API od_status od_bayes_arfima(od_workspace *work, const od_series *series,
                                 const od_posterior_options *options, od_posterior **posterior);

/* Accepts NULL. */
OD_API void od_posterior_free(od_posterior *posterior);

typedef enum {
  OD_POSTERIOR_MODELS = 0,         /* a column a candidate: see od_model_row */
  OD_POSTERIOR_POINTS = 1,         /* a column a point, by model and then d: see od_point_row */
  OD_POSTERIOR_D_PRIOR = 2,        /* a column a value of d: the value, and its prior density */
  OD_POSTERIOR_D_MAX = 3,          /* the bound on d */
  OD_POSTERIOR_OBSERVATIONS = 4,   /* that follow the ones conditioned on */
  OD_POSTERIOR_EFFECTIVE_SIZE = 5, /* of the points */
  OD_POSTERIOR_EVALUATIONS = 6,    /* of the likelihood */
  OD_POSTERIOR_STATIONARY = 7,     /* the probability of d < 1/2 and no seasonal difference */
  OD_POSTERIOR_MEAN_REVERTING = 8, /* the same with d < 1 */
  /* A sum of OD_DOUBT_NOT_CONVERGED (max_evaluations was reached), OD_DOUBT_AT_LIMIT and
   * OD_DOUBT_AT_MINIMUM (d presses on a bound that is not the prior's) and OD_DOUBT_ROUNDING. */
  OD_POSTERIOR_DOUBTS = 9
} od_posterior_field;

/* A field's values, owned by the posterior; NULL for an unknown field. length may be NULL. */
OD_API const double *od_posterior_values(const od_posterior *posterior, od_posterior_field field,
                                         size_t *length);

typedef enum {
  OD_MODEL_P = 0,
  OD_MODEL_Q = 1,
  OD_MODEL_SEASONAL_P = 2,
  OD_MODEL_SEASONAL_Q = 3,
  OD_MODEL_SEASONAL_D = 4,
  OD_MODEL_PERIOD = 5,
  OD_MODEL_TREND = 6,
  OD_MODEL_LAMBDA = 7, /* NaN for no transformation */
  OD_MODEL_WEIGHT = 8,
  OD_MODEL_D = 9, /* the median within the model */
  OD_MODEL_EFFECTIVE_SIZE = 10,
  OD_MODEL_ROWS = 11
} od_model_row;

/* Given a point, sigma2 is degrees * sigma^2 / chi-squared(degrees), and the slope of a linear
 * trend is drift + drift_scale * Student's t. */
typedef enum {
  OD_POINT_MODEL = 0, /* its column among the models, from 0 */
  OD_POINT_WEIGHT = 1,
  OD_POINT_SIGMA = 2,
  OD_POINT_DEGREES = 3,
  OD_POINT_DRIFT = 4,
  OD_POINT_DRIFT_SCALE = 5,
  OD_POINT_PARAMETERS = 6 /* onwards: those of a model with the highest of each order */
} od_point_row;

/* The two tables that the functions below need. They may be copies, saved from an earlier run. */
typedef struct {
  const double *models; /* OD_POSTERIOR_MODELS */
  size_t models_length;
  const double *points; /* OD_POSTERIOR_POINTS */
  size_t points_length;
} od_ensemble;

/* Points into the posterior. */
OD_API od_ensemble od_posterior_ensemble(const od_posterior *posterior);

/* These take the series as od_bayes_arfima() did, untransformed. The "coefficients" are a point's
 * parameters, and then those of 1, t, ... up to the highest trend, and of the regressors. One that
 * a model lacks is 0, and one that its differences cancel is NaN. */

/* Their number; that of the parameters if series is NULL; or 0 if the tables are damaged. */
OD_API size_t od_ensemble_coefficients(const od_ensemble *ensemble, const od_series *series);

/* out has a row for each probability and a column for each coefficient; series may be NULL. A mean
 * term's quantiles are given the most probable transformation and given that it is not cancelled.
 * They are NaN if it more likely is. */
OD_API od_status od_ensemble_quantiles(od_workspace *work, const od_ensemble *ensemble,
                                       const od_series *series, const double *probabilities,
                                       size_t count, double *out);

/* out has a column for each of `count` independent draws: the model, sigma2 and the coefficients.
 * Here and below, the source must give standard normal draws. */
OD_API od_status od_ensemble_draw(od_workspace *work, const od_ensemble *ensemble,
                                  const od_series *series, od_source source, size_t count,
                                  double *out);

/* Quantiles of the forecasts, in the units of y: a row for each step and a column for each
 * probability. End y with `horizon` NaN, and extend xreg. */
OD_API od_status od_ensemble_forecast(od_workspace *work, const od_ensemble *ensemble,
                                      const od_series *series, size_t horizon,
                                      const double *probabilities, size_t count, double *out);

/* Draws `count` futures, a column each, from that distribution. */
OD_API od_status od_ensemble_simulate(od_workspace *work, const od_ensemble *ensemble,
                                      const od_series *series, size_t horizon, od_source source,
                                      size_t count, double *out);

/* The posterior means of the one-step forecasts, and of their standardised errors. They are NaN at
 * a missing value, and at first values that the differences more likely than not take up. */
OD_API od_status od_ensemble_fitted(od_workspace *work, const od_ensemble *ensemble,
                                    const od_series *series, double *fitted, double *standardised);

#ifdef __cplusplus
}
#endif

#endif
