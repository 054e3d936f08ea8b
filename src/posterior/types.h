/* What a posterior is asked for, and the tables that hold it.
 *
 * Integrates the likelihood of OD_METHOD_PREDICTIVE over each candidate model's parameters, and
 * weighs the models by those integrals.
 * Partial autocorrelations are uniform, sigma2 has the prior 1 / sigma2, a linear trend's slope
 * over sigma is Cauchy, and the other mean terms are flat. */
#ifndef OD_POSTERIOR_TYPES_H
#define OD_POSTERIOR_TYPES_H

#include "select/candidates.h"

/* Those that select/candidates.h shows. */
extern const od_posterior_options od_default_posterior;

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

/* The two tables, which may come from outside. */
typedef struct {
  const double *models; /* a column a candidate */
  size_t models_length;
  const double *points; /* a column a point, by model and then d */
  size_t points_length;
} od_ensemble;

#endif
