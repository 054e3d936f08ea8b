/* What every layer needs to know about an od_model. */
#ifndef OD_MODEL_MODEL_H
#define OD_MODEL_MODEL_H

#include "model/types.h"
#include "numeric/workspace.h"

/* Checks for finite values, the limit on d and a stationary AR part. */
od_status od_check_model(od_workspace *work, const od_model *model);
od_status od_check_d(od_workspace *work, const char *name, double d);
od_status od_check_length(od_workspace *work, size_t n);
/* The same, for n values that pass through the model's filters without a poll. */
od_status od_check_filtering(od_workspace *work, const od_model *model, size_t n);

/* The series with `horizon` missing values and their regressors after it, in scratch. */
od_status od_extend(od_workspace *work, const od_series *past, size_t horizon, const double *xreg,
                    od_series *whole);

/* How many values are missing at its end. */
size_t od_trailing_gap(const od_series *series);

/* Probabilities whose quantiles can be had. */
od_status od_check_tails(od_workspace *work, const double *probabilities, size_t count);

/* OD_INACCURATE unless the values are finite. */
od_status od_check_result(od_workspace *work, size_t n, const double *x);

/* The least number of differences that makes a series with this d stationary. */
size_t od_least_differences(double d);

/* The number j of differences to undo so that d + j is a delta that loses no digits. */
size_t od_sums_for(double d);

/* The number of differences that a bound implies: the least m >= 0 with d_max - m <= 1/2. */
size_t od_differences(double d_max);

#endif
