/* The integral of a Gaussian likelihood over sigma2 and the mean terms.
 *
 * sigma2 has the prior 1 / sigma2. The slope of a drift is sigma times a Cauchy variable, which is
 * a normal one with a random scale. A regressor's coefficient is flat, at the height of a standard
 * normal density, and for a regressor that the data say little of, no wider than that. So the
 * integral stays finite where the differences cancel a regressor. */
#ifndef OD_POSTERIOR_MARGINAL_H
#define OD_POSTERIOR_MARGINAL_H

#include "numeric/workspace.h"

typedef struct {
  size_t regressors, cancelled; /* how many the differences leave, and how many they do not */
  double drift_scale; /* of the Cauchy variable; 0 if there is no drift, or it is cancelled */
  double observations;
  const double *factor; /* R of the whitened regressors, of time if it drifts, and of the series */
  size_t order;
  double logdet; /* of the covariance that whitened them */
} od_regression;

/* What the data say of sigma2 and the drift: see od_point_row. */
typedef struct {
  double sigma, degrees;
  double drift, drift_scale;
} od_scales;

/* The log of the integral, less a constant that depends only on the numbers of observations and of
 * regressors. The scales hold the drift's random scale at this quantile of its posterior. */
od_status od_marginalise(od_workspace *work, const od_regression *regression, double quantile,
                         double *log_integral, od_scales *scales);

#endif
