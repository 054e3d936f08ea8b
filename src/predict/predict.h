/* A series under given parameters.
 *
 * These use the least differencing that makes the model stationary, whatever the bound, and
 * estimate the mean terms by generalised least squares. Each output has a value for each of the n
 * times. A deviation is a standard deviation for sigma2 = 1. */
#ifndef OD_PREDICT_PREDICT_H
#define OD_PREDICT_PREDICT_H

#include "model/types.h"

/* The errors of the one-step forecasts. They are NaN at a missing value, and at the first values,
 * which the differences take up. */
od_status od_innovations(od_workspace *work, const od_series *series, const od_options *options,
                         const double *parameters, double *error, double *deviation);

/* The mean of each value given all the observed ones. To forecast, end y with NaN and extend xreg.
 * The deviations include the uncertainty of the mean terms. Under a seasonal difference or a cycle,
 * both are NaN in a season that is never observed. The `signal` is the series without its added
 * noise, at the observed times too. */
od_status od_predict(od_workspace *work, const od_series *series, const od_options *options,
                     const double *parameters, bool signal, double *mean, double *deviation);

/* The forecast of each value from those up to `horizon` steps before it, with the mean terms held
 * at `coefficients`, or if that is NULL estimated from those values. It is NaN at a missing value,
 * and until enough have been observed to forecast from. This takes one pass through the series,
 * unless the spectrum is so near zero that each origin needs a forecast of its own. */
od_status od_rolling_forecasts(od_workspace *work, const od_series *series,
                               const od_options *options, const double *parameters,
                               const double *coefficients, size_t horizon, double *out);

/* Sandwich estimates for an exact fit under `d_max`. `covariance` is that of the parameters
 * and the errors', and is replaced. `mean_covariance` is set. */
od_status od_robust_covariance(od_workspace *work, const od_series *series,
                               const od_options *options, const double *parameters,
                               double *covariance, double *mean_covariance);

/* Each array but the first has a row for each of the last `horizon` values of y, which are NaN. */
typedef struct {
  size_t horizon;
  const double *probabilities;
  size_t count;
  const double *values; /* NULL, or where to take the density and the probability below */
  double *quantiles;    /* gets a column for each probability */
  double *centre, *deviation;
  double *log_densities, *below;
} od_forecast_request;

/* The law of forecasts, under errors that are not plain. It is exact one step ahead, and further on
 * comes from a fixed set of paths.
 */
od_status od_forecast_distribution(od_workspace *work, const od_series *series,
                                   const od_options *options, const double *parameters,
                                   const od_forecast_request *request);

#endif
