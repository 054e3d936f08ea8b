/* The future of a series whose errors are not plain.
 *
 * It is its mean, plus a triangular map of the future errors, plus the effect of the error in the
 * mean terms. */
#ifndef OD_PREDICT_ERROR_FORECAST_H
#define OD_PREDICT_ERROR_FORECAST_H

#include "predict/errors.h"
#include "predict/forecast.h"

typedef struct {
  od_error_conditional past;
  od_future future; /* its unknowns are the mean terms alone, as independent draws of variance 1 */
  size_t horizon;

  /* Initial values and gaps are not quite known, and each future error tells more of them. */
  size_t unknowns;
  double *bearing, *gain; /* unknowns x horizon */
  double *widening;       /* of each step's deviation */

  /* Set by od_future_variances(), in the units of y. */
  double *impact;                 /* of each error on its own step */
  double *from_errors, *from_all; /* variances */
} od_error_future;

/* Takes scratch. */
od_status od_error_future_open(od_workspace *work, const od_series *series,
                               const od_options *options, const double *parameters,
                               od_error_future *f);

od_status od_future_variances(od_workspace *work, od_error_future *f);

/* Takes a path of standardised errors to the errors. `deviation` is NULL, or gets each sqrt(h). */
void od_scale_path(const od_error_future *f, double *path, double *deviation);

/* Takes `count` consecutive paths of errors to their effects on y. */
od_status od_colour_paths(od_workspace *work, od_error_future *f, size_t count, double *paths);

#endif
