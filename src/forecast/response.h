/* The impulse response of a fit or a posterior, with its bands. */
#ifndef OD_FORECAST_RESPONSE_H
#define OD_FORECAST_RESPONSE_H

#include "curve/curve.h"
#include "posterior/tables.h"

/* `out` has a row for each of the `lags` from 0, and then one for the half-life: the first time at
 * which the response has fallen to 1/2, which is infinite if it does not within OD_LONGEST_LIFE.
 * Its columns are the estimate and the two ends of its interval. */
enum { OD_LONGEST_LIFE = 1000 };

/* A fit's estimate is that of its own model, and the interval is from its curve. */
od_status od_fit_response(od_workspace *work, const od_estimated *fit, size_t lags, double level,
                          double *out);

/* A posterior's estimate is the median. */
od_status od_posterior_response(od_workspace *work, const od_tables *tables, size_t lags,
                                double level, double *out);

#endif
