/* The Durbin-Levinson recursion, which serves any autocovariances in O(n^2) time. `acvf` has a lag
 * more than there are rows. */
#ifndef OD_COVARIANCE_LEVINSON_H
#define OD_COVARIANCE_LEVINSON_H

#include "covariance/columns.h"
#include "covariance/state/engine.h"

/* Replaces each column by its standardised innovations. The rounding is infinite if the recursion
 * broke down. */
od_status od_levinson_whiten(od_workspace *work, const double *acvf, const od_columns *columns,
                             od_whitening *result);

/* The inverse on the rows from `from` on, where all earlier rows are zero. The columns need hold
 * only those rows. */
od_status od_levinson_colour(od_workspace *work, const double *acvf, size_t rows, size_t from,
                             size_t count, double *const *columns);

/* Whitens as well, and makes the forecasts. Schur's form of the recursion gives the covariance's
 * Cholesky factor a column at a time, which is the effect of one innovation on every later row. */
od_status od_schur_forecast(od_workspace *work, const double *acvf, const od_columns *columns,
                            const od_lead *lead);

#endif
