/* The future rows of a series under a given model. */
#ifndef OD_PREDICT_FORECAST_H
#define OD_PREDICT_FORECAST_H

#include "covariance/conditional.h"

typedef struct {
  size_t horizon;
  size_t unknowns;  /* all columns but the series */
  double *mean;     /* in the units of y, and NaN where it is not determined */
  double *loadings; /* unknowns x horizon: R'^-1 (L^-1 W)', the effect of the error in b */
} od_future;

/* Checks x, which runs from the row `first`, and makes it NaN in those that are not determined. */
od_status od_check_determined(od_workspace *work, const od_design *design, size_t first, double *x);

/* Takes scratch, and spoils the future rows of the columns. */
od_status od_future_open(od_workspace *work, od_conditional *c, od_future *f);

/* As od_predict(), for plain errors. */
od_status od_smooth(od_workspace *work, const od_series *series, const od_options *options,
                    const double *parameters, bool signal, double *mean, double *deviation);

/* The same in continuous time. If the series has guests, its own missing values stay NaN. */
od_status od_smooth_between(od_workspace *work, const od_series *series, const od_options *options,
                            const double *parameters, bool signal, double *mean, double *deviation);

#endif
