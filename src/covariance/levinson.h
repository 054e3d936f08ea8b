/* The Durbin-Levinson recursion, which serves any autocovariances in O(n^2) time. `acvf` has a lag
 * more than there are rows. */
#ifndef OD_COVARIANCE_LEVINSON_H
#define OD_COVARIANCE_LEVINSON_H

#include "covariance/columns.h"
#include "covariance/state/engine.h"

/* Of each row's prediction from the earlier ones. */
typedef struct {
  double *variance;
  double *partial;    /* the partial autocorrelation that leads to the next */
  double sensitivity; /* of a log-likelihood to errors in `acvf`; infinite on a breakdown */
} od_predictors;

/* Replaces each column but the waves by its one-step errors, and takes scratch for the rest. */
od_status od_levinson_errors(od_workspace *work, const double *acvf, const od_columns *columns,
                             od_predictors *found);

/* The inverse on the rows from `from` on, where all earlier rows are zero. The columns need hold
 * only those rows. */
od_status od_levinson_colour(od_workspace *work, const double *acvf, size_t rows, size_t from,
                             size_t count, double *const *columns);

/* Whitens, and makes the forecasts. Schur's form of the recursion gives the covariance's
 * Cholesky factor a column at a time, which is the effect of one innovation on every later row. */
od_status od_schur_forecast(od_workspace *work, const double *acvf, const od_columns *columns,
                            const od_lead *lead);

#endif
