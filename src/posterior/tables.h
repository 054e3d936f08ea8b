/* The tables that hold a posterior, and what is read from them. */
#ifndef OD_POSTERIOR_TABLES_H
#define OD_POSTERIOR_TABLES_H

#include "model/options.h"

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

/* The tables, which may come from outside. */
typedef struct {
  const double *models; /* a column a candidate */
  size_t models_length;
  const double *points; /* a column a point, by model and then d */
  size_t points_length;
  const double *waves; /* as od_tables has them */
  size_t waves_length;
} od_ensemble;

/* The rows of a point's column. */
typedef struct {
  od_options widest; /* a model with the highest of each order, and with every wave */
  od_terms terms;    /* its */
  size_t rows;
} od_layout;

/* `shared` has the terms that every model has, and that the tables do not name. */
od_layout od_layout_of(const od_options *shared, const double *models, size_t count);

/* Without the cycles, whose waves are taken from the series instead. */
od_options od_model_options(const od_options *shared, const double *model);

/* An ensemble that has been checked. */
typedef struct {
  od_options shared;
  od_layout layout;
  const double *models, *points;
  size_t model_count, point_count;
  /* A column a model: the means of the coefficients of the waves of `shared`, then their standard
   * deviations. */
  const double *waves;
  size_t wave_count;
} od_tables;

/* OD_INVALID if they are damaged. */
od_status od_tables_open(od_workspace *work, const od_ensemble *ensemble, const od_options *shared,
                         od_tables *tables);

/* These take the series untransformed. The "coefficients" are a point's
 * parameters, and then those of 1, t, ... up to the highest trend, and of the regressors. One that
 * a model lacks is 0, and one that its differences cancel is NaN. */

/* out has a row for each probability and a column for each coefficient; series may be NULL. A mean
 * term's quantiles are given the most probable transformation and given that it is not cancelled.
 * They are NaN if it more likely is. */
od_status od_tables_quantiles(od_workspace *work, const od_tables *tables, const od_series *series,
                              const double *probabilities, size_t count, double *out);

/* The same for the mean terms alone; or, given a weight for each, for just their sum. */
od_status od_tables_mean_quantiles(od_workspace *work, const od_tables *tables,
                                   const od_series *series, const double *sum,
                                   const double *probabilities, size_t count, double *out);

/* out has a column for each of `count` independent draws: the model, sigma2 and the coefficients.
 * The source must give standard normal draws. */
od_status od_tables_draw(od_workspace *work, const od_tables *tables, const od_series *series,
                         od_source normal, size_t count, double *out);

/* What is to be estimated: the missing values of a series, or its signal at every time. */
typedef enum { OD_MISSING, OD_SIGNAL } od_unknown;

/* Their quantiles, in the units of y: a row for each, and a column for each probability. */
od_status od_tables_estimate(od_workspace *work, const od_tables *tables, const od_series *series,
                             od_unknown unknown, const double *probabilities, size_t count,
                             double *out);

/* The posterior means of the forecasts from `horizon` steps before, and at one step of their
 * standardised errors; otherwise that is NULL. They are NaN at a missing value, and at first values
 * that the differences more likely than not take up. If it `is_causal`, each has the mean terms
 * that its own past gives, and otherwise those of the whole series. */
od_status od_tables_fitted(od_workspace *work, const od_tables *tables, const od_series *series,
                           size_t horizon, bool is_causal, double *fitted, double *standardised);

/* The probability of less memory than this at frequency zero, with at most so many seasonal
 * differences and after them. */
double od_tables_memory_below(const od_tables *tables, double memory, size_t seasonal_d);

typedef struct {
  const double *point, *model;
  double weight;
} od_pick;

static inline const double *od_model_of(const od_tables *tables, const double *point) {
  return tables->models + (size_t)point[OD_POINT_MODEL] * OD_MODEL_ROWS;
}

/* The options of a point's own model, and its parameters. */
od_options od_point_model(const od_tables *tables, const double *point, double *parameters);

/* Takes scratch for at most `most` points that stand for all. They are evenly spaced in cumulative
 * weight, and so spread over the models and over d. */
od_status od_thin(od_workspace *work, const od_tables *tables, size_t most, od_pick **picks,
                  size_t *count);

/* Puts a point's parameters on the user's scale, given sigma2. */
void od_point_coefficients(const od_tables *tables, const double *point, double sigma2,
                           double *out);

typedef struct {
  double value, weight;
} od_weighted;

void od_sort_weighted(od_weighted *items, size_t count);

/* Of sorted items, each of which stands at the middle of its weight. NaN if there is none. */
double od_weighted_quantile(const od_weighted *items, size_t count, double probability);

#endif
